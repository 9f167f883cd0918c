import { probeStream } from "../../shared/network/probe-stream.js";
import type { Station } from "../../shared/station/station.js";
import {
  belongsToEvent,
  coverEntries,
  type Entry,
  type EventEntry,
  isLive,
  newEntry,
} from "./entry.js";
import type { Ledger } from "./ledger.js";
import { forcedEndMs, type View } from "./view.js";

const PROBE_MS = 1000;
const MAX_PROBE_MS = 60_000;
/** It is not worth going back to a relay for less than this. */
const LAST_RETURN_MS = 1500;

const OFF_AIR = "the relay was off air for a time";

function isStream(entry: Entry): boolean {
  return entry.item.type === "stream" && !entry.isCover;
}

/** Ends what has had its time, and goes back to a live stream when its source returns. */
export class Relays {
  readonly #stop = new AbortController();
  /** When each dropped stream is next probed, on the monotonic clock. */
  readonly #probeAtMs = new WeakMap<Entry, number>();

  /** Undefined while the check runs. */
  readonly #firstChecks = new WeakMap<Entry, boolean | undefined>();

  constructor(
    private readonly station: Station,
    private readonly ledger: Ledger,
    private readonly wake: () => void,
  ) {}

  /** Returns whether it changed any entry. */
  step(view: View): boolean {
    const { ledger } = this;
    const summary = (): string => ledger.entries.map(({ phase }) => phase).join();
    const before = summary();
    for (const entry of ledger.entries.filter(isStream)) {
      if (entry === view.current?.entry || entry.phase === "played")
        this.#startTheClock(entry, view.nowMs);
      if (entry.phase === "intended" && entry.answers === false) this.#checkFirst(entry);
      if (entry.phase === "played") this.#hold(entry, view.nowMs);
      if (entry.phase === "held" && entry.endsAtMs !== undefined) this.#probe(entry);
    }
    for (const entry of ledger.entries.filter(
      (one) => isLive(one) && one !== view.current?.entry,
    )) {
      if ((forcedEndMs(entry) ?? Number.POSITIVE_INFINITY) > view.nowMs) continue;
      if (entry.event?.airedAtMs === undefined)
        ledger.lose(entry, "failed", "the stream never came");
      else ledger.discard(entry);
    }
    for (const entry of ledger.entries.filter(belongsToEvent)) {
      if (entry.phase === "held" && entry.endsAtMs === undefined)
        this.#releaseIfDue(entry, view.nowMs);
    }
    return summary() !== before;
  }

  /** For an operator who skips a relay: it does not come back. */
  endNow(entry: Entry, nowMs: number): void {
    for (const part of this.#partsOf(entry)) this.ledger.update(part, { endsAtMs: nowMs });
  }

  stop(): void {
    this.#stop.abort();
  }

  /** A stream with its cover. */
  #partsOf(entry: Entry): Entry[] {
    if (!entry.event) return [entry];
    const position = Math.floor(entry.position);
    return this.ledger
      .entriesOf(entry.event)
      .filter((other) => Math.floor(other.position) === position);
  }

  #startTheClock(stream: Entry, nowMs: number): void {
    if (stream.endsAtMs !== undefined) return;
    const endsAtMs = nowMs + (stream.item.durationSeconds ?? 0) * 1000;
    for (const part of this.#partsOf(stream)) this.ledger.update(part, { endsAtMs });
  }

  /** MPD has left the stream. Filler is not worth going back to. */
  #hold(stream: Entry, nowMs: number): void {
    const { event } = stream;
    const over =
      (forcedEndMs(stream) ?? 0) - nowMs < LAST_RETURN_MS && event?.airedAtMs !== undefined;
    this.ledger.discard(stream);
    if (!event || over) return;
    this.ledger.add(newEntry({ ...stream, phase: "held", song: undefined }));
    this.ledger.update(event, { cutAtMs: undefined });
    this.ledger.note(event, `${stream.item.origin}: ${OFF_AIR}`);
  }

  /** Told to play a URL, MPD answers nobody until the source does. So the source is asked first. */
  #checkFirst(stream: Entry): void {
    const { ledger, station } = this;
    const { event } = stream;
    const isUp = this.#firstChecks.get(stream);
    if (!this.#firstChecks.has(stream)) {
      this.#firstChecks.set(stream, undefined);
      void probeStream(stream.item.location, station.settings, this.#stop.signal)
        .catch(() => false)
        .then((answer) => this.#firstChecks.set(stream, answer) && this.wake());
    }
    if (isUp) ledger.update(stream, { answers: true });
    if (isUp !== false || !event) return;
    if (event.gate !== "cleared" && event.gate !== "sent") return;
    const nowMs = station.clock.now();
    this.#startTheClock(stream, nowMs);
    ledger.update(stream, { phase: "held", answers: undefined });
    ledger.queued(event, nowMs);
    ledger.note(event, `${stream.item.origin}: ${OFF_AIR}`);
  }

  #probe(stream: Entry): void {
    const { settings, clock, log } = this.station;
    // A source that answers but does not play would cut the music at each try.
    const delayMs = Math.min(PROBE_MS * 2 ** Math.max(0, (stream.failures ?? 0) - 1), MAX_PROBE_MS);
    const dueMs = this.#probeAtMs.get(stream) ?? performance.now() + delayMs;
    this.#probeAtMs.set(stream, dueMs);
    if (performance.now() < dueMs) return;
    this.#probeAtMs.set(stream, Number.POSITIVE_INFINITY);

    const answered = (isBack: boolean): void => {
      this.#probeAtMs.set(stream, performance.now() + PROBE_MS);
      const worthIt = (forcedEndMs(stream) ?? 0) - clock.now() > LAST_RETURN_MS;
      if (!isBack || !worthIt || !stream.event || !this.ledger.entries.includes(stream)) return;
      log.info({ occurrence: stream.event.occurrenceId }, `${stream.item.origin} is back`);
      for (const part of this.#partsOf(stream)) {
        if (part.isCover && part.phase !== "playing") this.ledger.discard(part);
      }
      this.#release(stream);
      this.ledger.update(stream.event, { cutAtMs: clock.now() });
      this.wake();
    };
    probeStream(stream.item.location, settings, this.#stop.signal).then(answered, () =>
      answered(false),
    );
  }

  #releaseIfDue(entry: EventEntry, nowMs: number): void {
    const waitsFor = (other: Entry): boolean =>
      isStream(other) &&
      other.position < entry.position &&
      other.phase !== "unwanted" &&
      (forcedEndMs(other) ?? Number.POSITIVE_INFINITY) > nowMs;
    if (!this.ledger.entriesOf(entry.event).some(waitsFor)) this.#release(entry);
  }

  #release(entry: Entry): void {
    this.ledger.update(entry, { phase: "intended" });
    this.ledger.add(...coverEntries(entry));
  }
}
