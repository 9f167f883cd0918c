import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { nameOf } from "../../shared/schedule/occurrences.js";
import type { Station } from "../../shared/station/station.js";
import { maskUrls } from "../../shared/text/secrets.js";
import { follow, type Playback, withTrueElapsed } from "./decisions/follow.js";
import type { Deck } from "./deck.js";
import {
  type Entry,
  isFiller,
  isLive,
  itemOfSong,
  newEntry,
  resumedEntry,
  tagsOf,
} from "./entry.js";
import type { Ledger } from "./ledger.js";
import type { AiringRecord } from "./records/changes.js";
import { type Slot, type View, viewOf } from "./view.js";

/** Up to here, the player counts as having watched without a break. */
const UNBROKEN_SECONDS = 5;

const PROMPT_MS = 50;
const MAX_READS = 4;
/** Afterwards, MPD's failure looks just like a skip in the song's first instant. */
const SILENT_CAUSE = "see MPD's log, unless someone skipped it just as it began";

/** A slow answer could be of any moment in the wait, and what played is worked out from its time. */
async function readPromptly(deck: Deck): ReturnType<Deck["read"]> {
  for (let reads = 1; ; reads++) {
    const askedAtMs = performance.now();
    const answer = await deck.read();
    if (performance.now() - askedAtMs < PROMPT_MS || reads === MAX_READS || deck.isMopidy)
      return answer;
  }
}

/**
 * A start is estimated, and must not seem to come before its event was queued. A larger difference
 * is the clock stepping back, and the log goes by the clock as it is.
 */
function loggedStartMs(startedAtMs: number, airedAtMs = 0): number {
  return airedAtMs > startedAtMs && airedAtMs - startedAtMs < 500 ? airedAtMs : startedAtMs;
}

export interface TrackerListener {
  fillerStarted(entry: Entry): void;
  fillerFailed(entry: Entry): void;
}

/** Looks at MPD, and brings the entries, the occurrences and the as-run log into line with it. */
export class Tracker {
  /** On the monotonic clock; undefined until this process has looked. */
  #lookedAtMs: number | undefined;
  #maxGapSeconds = Number.POSITIVE_INFINITY;
  /** Songs that may have come too late for MPD to play them next: for one look, or until they start. */
  #justAddedId: number | undefined;
  readonly #addedLate = new WeakSet<Entry>();
  /** A song that went in behind the current one, because MPD moved on at that very moment. */
  misplaced: Slot | undefined;

  constructor(
    private readonly station: Station,
    private readonly ledger: Ledger,
    private readonly listener: TrackerListener,
  ) {}

  /** The time since any player last looked, if this one has not. */
  get secondsSinceLook(): number {
    if (this.#lookedAtMs !== undefined) return (performance.now() - this.#lookedAtMs) / 1000;
    return Math.max(0, this.station.clock.now() - this.ledger.memory.look.atMs) / 1000;
  }

  get hasLooked(): boolean {
    return this.#lookedAtMs !== undefined;
  }

  /** `late` says that the player may have settled on its next song already. */
  added(entry: Entry, late: boolean): void {
    this.#justAddedId = entry.song?.id;
    if (late) this.#addedLate.add(entry);
  }

  /** After MPD's restart, nothing can have played for longer than it has been running. */
  mpdHasRunFor(seconds: number): void {
    this.#maxGapSeconds = seconds;
  }

  toldToPlay(songId: number): void {
    Object.assign(this.ledger.memory.look, { songId, running: true });
  }

  async look(deck: Deck): Promise<View> {
    const { ledger } = this;
    const { status: reported, songs } = await readPromptly(deck);
    const gapSeconds = Math.min(this.secondsSinceLook, this.#maxGapSeconds);
    this.#maxGapSeconds = Number.POSITIVE_INFINITY;
    const doubtful = !this.hasLooked || gapSeconds > UNBROKEN_SECONDS;
    this.#lookedAtMs = performance.now();
    const nowMs = this.station.clock.now();
    const before = ledger.memory.look;
    const status = withTrueElapsed(reported, before, gapSeconds);
    const view = viewOf(nowMs, status, songs, ledger.entries);
    const happened = follow(before, view, gapSeconds);
    ledger.memory.look = happened.look;

    if (before.playback && happened.endedAfterSeconds !== undefined) {
      const stoppedThere = status.state === "stop" && status.songId === before.playback.songId;
      const resume =
        stoppedThere && status.error === undefined && this.station.settings.KEEP_PLAYING;
      this.endPlayback(before.playback, happened.endedAfterSeconds, resume);
    }
    for (const { slot, startedAtMs, seconds } of happened.unseen) {
      const { entry, airing } = this.#start(slot, startedAtMs, true);
      ledger.logAiring({ ...airing, played_seconds: seconds });
      ledger.update(entry, { phase: "played" });
    }
    const misplaced = happened.passedOver.filter(
      ({ song, entry }) =>
        !doubtful && (song.id === this.#justAddedId || (entry && this.#addedLate.has(entry))),
    );
    [this.misplaced] = misplaced;
    if (this.misplaced?.entry) this.#addedLate.delete(this.misplaced.entry);
    this.#justAddedId = undefined;
    for (const slot of happened.passedOver) {
      if (slot.entry && !misplaced.includes(slot))
        this.#passOver(slot.entry, view, happened.ranOut && !doubtful);
    }
    if (view.current && happened.startedAtMs !== undefined) {
      ledger.update(ledger.memory, {
        airing: this.#start(view.current, happened.startedAtMs, doubtful).airing,
      });
    }
    this.#noteRemoved(new Set(songs.map(({ id }) => id)));
    return viewOf(nowMs, status, songs, ledger.entries);
  }

  /** Closes the as-run row of the song that was playing. With `resume`, an event goes on from there. */
  endPlayback(playback: Playback, playedSeconds: number, resume: boolean): Entry | undefined {
    const { ledger } = this;
    const { airing } = ledger.memory;
    if (airing)
      ledger.logAiring({ ...airing, played_seconds: Math.round(playedSeconds * 100) / 100 });
    ledger.update(ledger.memory, { airing: undefined });
    const entry = ledger.entries.find(({ phase }) => phase === "playing");
    if (!entry) return undefined;
    ledger.update(entry, { phase: "played" });
    const rest =
      resume && entry.event && resumedEntry(entry, playback.fileSeconds, playback.remainingSeconds);
    if (rest) ledger.add(rest);
    return rest || undefined;
  }

  #start(
    slot: Slot,
    startedAtMs: number,
    doubtful: boolean,
  ): { entry: Entry; airing: AiringRecord } {
    const { ledger, station } = this;
    const { id, uri } = slot.song;
    const entry =
      slot.entry ??
      newEntry({ item: itemOfSong(slot.song), source: "operator", song: { id, uri } });
    ledger.add(entry);
    // Filler that starts just as it is replaced may as well play.
    if (entry.phase !== "unwanted" || isFiller(entry))
      ledger.update(entry, { phase: "playing", failures: undefined });
    const { event, item, source } = entry;
    if (event) {
      ledger.aired(event, startedAtMs);
      if (!entry.isCover) ledger.update(event, { cutAtMs: undefined });
    }
    if (isFiller(entry)) this.listener.fillerStarted(entry);

    const { title, artist, album } = tagsOf(item, slot.song);
    const airing: AiringRecord = {
      title,
      artist,
      source,
      doubtful,
      album,
      isrc: item.isrc,
      id: randomUUID(),
      started_at: Math.round(loggedStartMs(startedAtMs, event?.airedAtMs)),
      played_seconds: null,
      origin: item.origin,
      occurrence_id: event?.occurrenceId,
      event: event && nameOf(event),
      bookmark: item.bookmark,
    };
    ledger.logAiring(airing);
    const name = [artist, title].filter(Boolean).join(" - ") || item.origin;
    station.log.info({ occurrence: event?.occurrenceId, source }, `on air: ${name}`);
    if (station.settings.WEBHOOK_NOW_PLAYING) {
      const track = { title, artist, album: airing.album, source, event: airing.event };
      const started_at = station.zone.iso(airing.started_at);
      station.webhooks.send({ event: "track_started", track: { ...track, started_at } }, false);
    }
    return { entry, airing };
  }

  couldNotPlay(entry: Entry, cause: string): void {
    if (entry.item.type === "stream") {
      this.ledger.update(entry, { phase: "played", failures: (entry.failures ?? 0) + 1 });
      return;
    }
    const reason = `MPD could not play it: ${maskUrls(cause)}`;
    this.ledger.lose(entry, "failed", reason);
    if (!isFiller(entry)) return;
    this.station.log.warn(`${entry.item.origin}: ${reason}`);
    this.listener.fillerFailed(entry);
  }

  /** MPD forgets an error as it goes on to the next song, so the cause may have to be worked out. */
  #passOver(entry: Entry, { status }: View, ranOut: boolean): void {
    const { type, location } = entry.item;
    const isGone = type === "spool" && !existsSync(this.station.spool.path(location));
    const byItself = ranOut || type === "stream" ? SILENT_CAUSE : undefined;
    const cause = isGone ? "its file is gone from the spool" : (status.error ?? byItself);
    if (cause !== undefined && entry.phase !== "unwanted") this.couldNotPlay(entry, cause);
    else this.ledger.lose(entry, "cancelled", "it was skipped in MPD before it played");
  }

  #noteRemoved(songIds: Set<number>): void {
    for (const entry of this.ledger.entries) {
      if (!entry.song || songIds.has(entry.song.id)) continue;
      this.ledger.update(entry, { song: undefined });
      if (isLive(entry)) this.ledger.lose(entry, "cancelled", "someone took it out of MPD's queue");
      else this.ledger.forget(entry);
    }
  }
}
