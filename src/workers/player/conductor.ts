import { basename } from "node:path";
import { untilBeat } from "../../shared/clock.js";
import { takeRightOfWay } from "../../shared/right-of-way.js";
import type { Term } from "../../shared/station/lease.js";
import { type OnAir, onAir } from "../../shared/station/on-air.js";
import type { Station } from "../../shared/station/station.js";
import { type Cut, plannedCut } from "./decisions/cuts.js";
import { nextToEnter } from "./decisions/placement.js";
import { remedyFor, songsToRemove, stallLimitMs } from "./decisions/upkeep.js";
import type { Deck } from "./deck.js";
import { differs, onAirOf } from "./display.js";
import { isFiller } from "./entry.js";
import { Fader } from "./fader.js";
import type { FillerSupply } from "./filler-supply.js";
import { Hands } from "./hands.js";
import type { Ledger } from "./ledger.js";
import type { Playout } from "./playout.js";
import type { Relays } from "./relays.js";
import type { Tracker } from "./tracker.js";
import type { View } from "./view.js";
import type { Watchdog } from "./watchdog.js";

/** MPD says nothing when it stalls, so it is asked this often. */
const POLL_MS = 500;
const CLOSE_POLL_MS = 50;
const REMEDY_GAP_MS = 250;
/** This near a ring, nothing is begun that could still be going on at it. */
const QUIET_MS = 30;
const AT_ONCE = 0;

/** The parts of the player that outlive a connection to MPD. */
export interface Crew {
  station: Station;
  term: Term;
  ledger: Ledger;
  tracker: Tracker;
  playout: Playout;
  supply: FillerSupply;
  relays: Relays;
  watchdog: Watchdog;
}

type Standing = ReturnType<Term["standing"]>;

/**
 * The player's one loop: look at MPD, do the most urgent thing, look again. It waits for nothing but
 * MPD. Cut off from the database, it takes no event on and only keeps the sound going.
 */
export class Conductor {
  readonly #hands: Hands;
  readonly #fader: Fader;
  #shown: OnAir = onAir.initial;
  #skipSongId: number | undefined;
  #remedyAtMs = 0;
  #putOffSinceMs: number | undefined;
  #setUp = false;
  /** The last look. */
  view: View | undefined;

  constructor(
    private readonly crew: Crew,
    private readonly deck: Deck,
  ) {
    this.#hands = new Hands(crew.station, crew.ledger, crew.tracker, deck);
    this.#fader = new Fader(crew.ledger, crew.station.settings.FADE_SECS * 1000);
  }

  skip(songId: number): void {
    this.#skipSongId = songId;
  }

  /** Returns how many milliseconds may pass before the next step. */
  async step(standing: Standing): Promise<number> {
    const { station, ledger, tracker, playout, relays, watchdog, supply } = this.crew;
    // Until it knows that it is still the player, what it sees may be another's doing.
    if (standing === "unsure") return CLOSE_POLL_MS;
    const view = await tracker.look(this.deck);
    this.view = view;
    const held = standing === "held";
    if (!held && this.#seesSuccessor(view)) return POLL_MS;
    watchdog.watch(view);
    const dueMs = playout.step(view.nowMs, view, held ? undefined : "PostgreSQL was out of reach");
    if (relays.step(view)) return AT_ONCE;
    await playout.check(view);

    const planned = plannedCut(view, ledger.entries);
    const cut = held || !planned?.event ? planned : undefined;
    if (await this.#actOnTime(view, cut, held)) return AT_ONCE;
    const wakeMs = Math.min(dueMs, this.#fader.nextMs(cut, view.nowMs));
    const urgentMs = Math.min(dueMs, cut && cut.atMs > view.nowMs ? cut.atMs : dueMs);
    takeRightOfWay(
      Math.min(playout.nextRingMs(view.nowMs), cut?.atMs ?? Number.POSITIVE_INFINITY) -
        station.clock.now(),
    );
    if (urgentMs - view.nowMs < QUIET_MS && this.#mayPutOffUpkeep()) {
      return Math.max(1, urgentMs - station.clock.now());
    }

    ledger.flush();
    if (await this.#keepUp(view, held)) return AT_ONCE;
    const supplyMs = supply.step(view, held);
    if (supplyMs === AT_ONCE) return AT_ONCE;
    this.#putOffSinceMs = undefined;
    this.#show(view);
    ledger.flush();
    const starting = view.status.state === "play" && ledger.memory.look.playback === undefined;
    const pollMs = starting
      ? CLOSE_POLL_MS
      : watchdog.stalledMs > 0 || !view.current
        ? REMEDY_GAP_MS
        : untilBeat(POLL_MS);
    const untilWakeMs = wakeMs > view.nowMs ? wakeMs - station.clock.now() : CLOSE_POLL_MS;
    return Math.max(1, Math.min(pollMs, supplyMs, untilWakeMs));
  }

  /** Leaves MPD at full volume, with a last look for whoever takes over. */
  async leave(): Promise<void> {
    await this.#fader.restore(this.deck, await this.crew.tracker.look(this.deck));
  }

  /** Rings that follow each other closely must not starve the rest. */
  #mayPutOffUpkeep(): boolean {
    this.#putOffSinceMs ??= performance.now();
    return performance.now() - this.#putOffSinceMs < 3 * QUIET_MS;
  }

  /**
   * Spool files that this player did not add show that another has taken over. Only those still to
   * play count, so that the music cannot run out on their account.
   */
  #seesSuccessor({ upcoming }: View): boolean {
    const { spool } = this.crew.station;
    return upcoming.some(
      ({ entry, song }) => !entry && spool.ownerOf(basename(song.uri)) !== undefined,
    );
  }

  /** What has an instant to keep: events, cuts and fades. */
  async #actOnTime(view: View, cut: Cut | undefined, held: boolean): Promise<boolean> {
    const { ledger, tracker } = this.crew;
    if (tracker.misplaced) {
      await this.#hands.putRight(tracker.misplaced, view);
      return true;
    }
    const entering = held ? nextToEnter(ledger.entries, view) : undefined;
    // Another event's turn to enter does not hold up a cut that is ready.
    const cutIsReady =
      cut?.event &&
      cut.atMs <= view.nowMs &&
      entering?.event !== cut.event &&
      view.upcoming.some(({ entry }) => entry?.event === cut.event);
    if (entering && !cutIsReady) {
      await this.#hands.enter(entering, view);
      return true;
    }
    if (cut && cut.atMs <= view.nowMs) {
      if (await this.#hands.cut(cut, view, () => this.#fader.restoring(view))) return true;
    }
    return this.#fader.step(this.deck, view, cut);
  }

  async #keepUp(view: View, held: boolean): Promise<boolean> {
    const { station, ledger, supply } = this.crew;
    if (await this.#keepSounding(view)) return true;
    if (await this.#hands.correctSettings(view)) return true;
    const filler = ledger.entries.find((entry) => entry.phase === "intended" && isFiller(entry));
    if (filler) {
      if (!(await this.#hands.enter(filler, view))) supply.failed(filler);
      return true;
    }
    const spent = songsToRemove(view, (entry) => held && ledger.isStored(entry));
    if (spent.length > 0) return this.#hands.remove(spent);
    if (this.#setUp) return false;
    this.#setUp = true;
    const normalises = station.settings.LOUDNESS_TARGET !== undefined && !this.deck.isMopidy;
    return normalises && this.deck.try(["replay_gain_mode", "track"]);
  }

  async #keepSounding(view: View): Promise<boolean> {
    const { station, watchdog, relays } = this.crew;
    const skipped = view.current?.song.id === this.#skipSongId ? view.current : undefined;
    this.#skipSongId = undefined;
    if (skipped) {
      if (skipped.entry?.item.type === "stream") relays.endNow(skipped.entry, view.nowMs);
      else await this.#hands.playNext(view);
      return true;
    }
    const stalled = watchdog.stalledMs > stallLimitMs(view, this.deck.isMopidy);
    const remedy = remedyFor(view, { keepPlaying: station.settings.KEEP_PLAYING, stalled });
    if (!remedy || performance.now() < this.#remedyAtMs) return false;
    this.#remedyAtMs = performance.now() + (this.deck.isMopidy ? POLL_MS * 2 : REMEDY_GAP_MS);
    watchdog.stalledMs = 0;
    await this.#hands.applyRemedy(remedy, view);
    return true;
  }

  #show(view: View): void {
    const present = onAirOf(view, this.deck.limits(view.status));
    if (!differs(this.#shown, present)) return;
    for (const note of present.notes)
      if (!this.#shown.notes.includes(note)) this.crew.station.log.info(note);
    this.#shown = present;
    this.crew.ledger.show(present);
  }
}
