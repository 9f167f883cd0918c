import { messageOf } from "../../shared/errors.js";
import { type Command, MpdRefusal } from "../../shared/mpd/connection.js";
import type { Station } from "../../shared/station/station.js";
import { maskUrls } from "../../shared/text/secrets.js";
import { type Cut, resumptionAfter } from "./decisions/cuts.js";
import { cutsInNow, positionFor } from "./decisions/placement.js";
import type { Remedy } from "./decisions/upkeep.js";
import { type Deck, NotAllowed } from "./deck.js";
import { type Entry, newEntry } from "./entry.js";
import type { Ledger } from "./ledger.js";
import type { Tracker } from "./tracker.js";
import { naturalRemainingSeconds, playsUrl, type Slot, type View } from "./view.js";

/** Less than this at the start of a file is trimmed silence, and not worth an audible seek. */
const MIN_SEEK_SECONDS = 1;
/**
 * When the next song changes this near the end of the current one, MPD 0.23 may play out its buffer
 * before it answers, which is up to 1.5 s of CD audio. It does not while it is paused.
 */
const DRAIN_SECONDS = 4;
/** Mopidy settles on its next song about 2 s before the end of the current one. */
const MOPIDY_DECIDES_SECONDS = 4;

/**
 * Whether MPD has to be paused before it is told to play another song. Besides `DRAIN_SECONDS`,
 * MPD 0.23 can miss that command while a URL sends nothing, and then answers nobody until it does.
 */
function mayBlock(view: View): boolean {
  return playsUrl(view) || (naturalRemainingSeconds(view) ?? DRAIN_SECONDS) < DRAIN_SECONDS;
}

/** Carries out the decisions on one connection to MPD, and notes each result in the ledger. */
export class Hands {
  constructor(
    private readonly station: Station,
    private readonly ledger: Ledger,
    private readonly tracker: Tracker,
    private readonly deck: Deck,
  ) {}

  /** Returns false if MPD will not take the entry. */
  async enter(entry: Entry, view: View): Promise<boolean> {
    const { ledger, deck, station } = this;
    const { event, item } = entry;
    // One that cuts in is moved into place together with the cut, because of `DRAIN_SECONDS`.
    const place = event && cutsInNow(event, view) ? view.slots.length : positionFor(entry, view);
    // A song that has begun takes no range, so one that needs it waits a place behind until it has it.
    const waits = item.range && view.current && place === view.upcoming[0]?.song.position;
    const position = waits && !deck.isMopidy ? place + 1 : place;
    const gate = event?.gate;
    if (event) event.gate = "sent";
    let id: number;
    try {
      id = await deck.add(item, position < view.slots.length ? position : undefined);
    } catch (error) {
      if (event && gate && error instanceof NotAllowed) event.gate = gate;
      if (!(error instanceof MpdRefusal)) throw error;
      // An operator shortened the queue since it was read.
      if (/bad song index/i.test(error.message)) return true;
      const reason = `MPD refused it: ${maskUrls(messageOf(error))}`;
      if (!event) station.log.warn(`${item.origin}: ${reason}; \`rigira doctor\` may tell why`);
      ledger.lose(entry, "failed", reason);
      return false;
    }
    ledger.update(entry, { phase: "queued", song: { id, uri: deck.uriOf(item) } });
    if (event) ledger.queued(event, station.clock.now());
    this.tracker.added(entry, this.#nextIsSettled(view));
    await deck.setTags(id, item);
    if (
      item.range &&
      !(await deck.setRange(id, item.range)) &&
      item.range.startSeconds >= MIN_SEEK_SECONDS
    ) {
      ledger.update(entry, { seekSeconds: item.range.startSeconds });
    }
    if (position !== place) await deck.try(["moveid", id, place]);
    return true;
  }

  /** Moves a song that is behind the current one to where it belongs. */
  async putRight({ entry, song }: Slot, view: View): Promise<void> {
    if (!entry) return;
    const upcoming = view.upcoming.slice(1);
    const isTooLate = this.#nextIsSettled(view) && view.upcoming.length > 0;
    const ahead = isTooLate ? { ...view, upcoming, nextPosition: view.nextPosition + 1 } : view;
    await this.deck.try(["moveid", song.id, positionFor(entry, ahead) - 1]);
  }

  /** Returns false while the event that cuts in is not in the queue yet. */
  async cut(cut: Cut, view: View, restoreVolume: () => Command[]): Promise<boolean> {
    const { ledger } = this;
    const own = view.upcoming.filter(({ entry }) => cut.event && entry?.event === cut.event);
    const first = own[0]?.entry;
    if (cut.event && !first) return false;
    const position = first ? positionFor(first, view) : view.nextPosition;
    const moves = own.flatMap(({ song }, index): Command[] =>
      song.position > position + index ? [["moveid", song.id, position + index]] : [],
    );
    const goesFirst = position <= (view.upcoming[0]?.song.position ?? 0);

    const rest = resumptionAfter(cut, view);
    const interrupted = view.current?.entry;
    await this.playNext(view, [...moves, ...restoreVolume()], goesFirst ? own[0] : undefined);
    if (cut.event && goesFirst) ledger.update(cut.event, { cutAtMs: undefined });
    if (
      interrupted?.event &&
      interrupted.phase === "queued" &&
      interrupted.item.type !== "stream"
    ) {
      // It had not made a sound yet, so it waits its turn again.
      ledger.add(newEntry({ ...interrupted, phase: "intended", song: undefined }));
      ledger.discard(interrupted);
    } else if (rest) ledger.add(rest);
    else if (
      interrupted?.event &&
      cut.event &&
      interrupted.item.type !== "stream" &&
      !interrupted.isCover
    ) {
      ledger.note(interrupted.event, `it was cut short: ${cut.reason}`);
    }
    this.station.log.debug(`cut the current song: ${cut.reason}`);
    return true;
  }

  /** Sends the commands in `first`, and goes on to `next`, or else to the first upcoming song. */
  async playNext(view: View, first: Command[] = [], next = view.upcoming[0]): Promise<void> {
    const { deck } = this;
    if (!next) {
      await deck.try(["stop"], ...first, ["deleteid", view.current?.song.id ?? 0]);
      return;
    }
    const pauses = !deck.isMopidy && view.status.state === "play" && mayBlock(view);
    const pause: Command[] = pauses ? [["pause", 1]] : [];
    const refusal = await deck.refusalOf(...pause, ...first, ["playid", next.song.id]);
    this.tracker.toldToPlay(next.song.id);
    if (refusal === undefined) return;
    if (pauses) await deck.try(["pause", 0]);
    if (next.entry && /^Failed to/.test(refusal)) this.tracker.couldNotPlay(next.entry, refusal);
  }

  async applyRemedy({ remedy, reason }: Remedy, view: View): Promise<void> {
    const { ledger, station } = this;
    const entry = view.current?.entry;
    if (remedy === "unpause") {
      await this.deck.try(["clearerror"], ["play"]);
      return;
    }
    if (remedy === "skip" && entry?.phase !== "unwanted") {
      station.log.warn(`skipping ${entry?.item.origin ?? "the current song"}: ${reason}`);
      if (entry?.event && entry.item.type !== "stream") {
        if (entry.phase === "queued") ledger.lose(entry, "failed", reason);
        else ledger.note(entry.event, `it was cut short: ${reason}`);
      }
    }
    if (remedy === "start") station.log.info(`starting to play: ${maskUrls(reason)}`);
    await this.playNext(view);
  }

  /** Puts right what would spoil the order of events. Returns whether it sent a command. */
  async correctSettings({ status, current }: View): Promise<boolean> {
    if (status.modes.length > 0) {
      this.station.log.warn(
        `turning off MPD's ${status.modes.join(" and ")} mode, which would upset the order of events`,
      );
      return this.deck.try(...status.modes.map((mode): Command => [mode, 0]));
    }
    const entry = current?.entry;
    if (entry?.seekSeconds !== undefined && entry.phase === "playing") {
      const seconds = Math.floor(entry.seekSeconds);
      this.ledger.update(entry, { seekSeconds: undefined });
      return this.deck.try(["seekid", current?.song.id ?? 0, seconds]);
    }
    // An old error would make an operator's pause look like a failed output.
    const isOldError =
      status.error !== undefined && status.state === "play" && status.elapsedSeconds > 0;
    return isOldError && this.deck.try(["clearerror"]);
  }

  remove(slots: Slot[]): Promise<boolean> {
    return this.deck.try(...slots.map(({ song }): Command => ["deleteid", song.id]));
  }

  #nextIsSettled(view: View): boolean {
    return this.deck.isMopidy && (naturalRemainingSeconds(view) ?? 0) < MOPIDY_DECIDES_SECONDS;
  }
}
