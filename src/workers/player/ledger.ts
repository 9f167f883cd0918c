import { readValue, type StationValue } from "../../shared/database/station-values.js";
import { joinReasons, nameOf } from "../../shared/schedule/occurrences.js";
import { type OnAir, onAir } from "../../shared/station/on-air.js";
import type { Station } from "../../shared/station/station.js";
import type { FinalState } from "./decisions/admission.js";
import { type Entry, isLive, type LiveEvent } from "./entry.js";
import type { AiringRecord, Memory, Outcome } from "./records/changes.js";
import { replayJournals } from "./records/journal.js";
import { Recorder } from "./records/recorder.js";

const playerMemory: StationValue<Memory> = {
  name: "player_memory",
  initial: {
    look: { atMs: 0, running: false, songId: undefined, playback: undefined },
    airing: undefined,
    mpdStartedAtMs: undefined,
    fullVolume: undefined,
    reserve: [],
  },
};

/** What it takes to give an occurrence its final state. */
type Ending = Pick<
  LiveEvent,
  "occurrenceId" | "revision" | "alarmId" | "nick" | "ringAtMs" | "problems" | "queuedAtMs"
>;

/** Everything the player knows: its entries and its memory. All of it is stored as it changes. */
export class Ledger {
  readonly #entries: Set<Entry>;
  readonly #recorder: Recorder;
  #onAir: OnAir = onAir.initial;
  #changed = false;

  private constructor(
    private readonly station: Station,
    token: number,
    entries: Entry[],
    readonly memory: Memory,
    stored: () => void,
  ) {
    this.#entries = new Set(entries);
    const values = (): Record<string, unknown> => ({
      [playerMemory.name]: { ...memory },
      [onAir.name]: this.#onAir,
    });
    const state = { entries: () => this.#entries, values, stored };
    this.#recorder = new Recorder(
      station,
      token,
      state,
      entries.map(({ key }) => key),
    );
  }

  /** Reads what the last player left. `stored` is called after each write. */
  static async load(station: Station, token: number, stored: () => void): Promise<Ledger> {
    await replayJournals(station, token);
    const entries = (await station.db.queueEntry.findMany()).map((row) => row.entry as Entry);
    const events = new Map<number, LiveEvent>();
    for (const entry of entries) {
      if (!entry.event) continue;
      entry.event = events.get(entry.event.occurrenceId) ?? entry.event;
      events.set(entry.event.occurrenceId, entry.event);
    }
    const memory = structuredClone(await readValue(station.db, playerMemory));
    return new Ledger(station, token, entries, memory, stored);
  }

  get entries(): Entry[] {
    return [...this.#entries];
  }

  entriesOf(event: LiveEvent): Entry[] {
    return this.entries.filter((entry) => entry.event === event);
  }

  get events(): LiveEvent[] {
    return [...new Set(this.entries.flatMap(({ event }) => event ?? []))];
  }

  /** Whether the player has this occurrence in hand, or has ended it and not yet stored that. */
  knows(occurrenceId: number): boolean {
    const inHand = this.entries.some(({ event }) => event?.occurrenceId === occurrenceId);
    return inHand || this.#recorder.hasOutcome(occurrenceId);
  }

  isStored(entry: Entry): boolean {
    return this.#recorder.isStored(entry);
  }

  get storedMemory(): Memory | undefined {
    return this.#recorder.storedValue(playerMemory.name) as Memory | undefined;
  }

  add(...entries: Entry[]): void {
    for (const entry of entries) this.#entries.add(entry);
    this.#changed = true;
  }

  /** Changes an entry, an event or the memory. */
  update<T extends Entry | LiveEvent | Memory>(target: T, fields: Partial<T>): void {
    Object.assign(target, fields);
    this.#changed = true;
  }

  /** For an entry that is not in MPD's queue. */
  forget(entry: Entry): void {
    this.#entries.delete(entry);
    this.#changed = true;
  }

  /** Has an entry taken out of MPD, if it is there. */
  discard(entry: Entry): void {
    if (entry.song) this.update(entry, { phase: "unwanted" });
    else this.forget(entry);
  }

  /** Takes back an event that has not reached MPD. Its occurrence stays as it is. */
  withdraw(event: LiveEvent): void {
    for (const entry of this.entriesOf(event)) this.forget(entry);
  }

  /** Gives up an entry that will not air. Its event ends in `state` if nothing of it can. */
  lose(entry: Entry, state: FinalState, reason: string): void {
    this.discard(entry);
    const { event, item } = entry;
    if (!event) return;
    this.note(
      event,
      event.items.length > 1 || state === "failed" ? `${item.origin}: ${reason}` : reason,
    );
    if (event.airedAtMs === undefined && !this.entriesOf(event).some(isLive))
      this.end(event, state);
  }

  /** Adds to the reason that an event's occurrence shows. */
  note(event: LiveEvent, problem: string): void {
    if (event.problems.includes(problem)) return;
    this.station.log.warn({ occurrence: event.occurrenceId }, `${nameOf(event)}: ${problem}`);
    this.update(event, { problems: [problem, ...event.problems] });
    if (event.queuedAtMs !== undefined)
      this.#record(event, event.airedAtMs === undefined ? "queued" : "aired");
  }

  queued(event: LiveEvent, atMs: number): void {
    if (event.queuedAtMs !== undefined) return;
    this.update(event, { gate: "sent", queuedAtMs: atMs });
    this.#record(event, "queued");
    this.station.metrics.enqueueLateness.observe((atMs - event.ringAtMs) / 1000);
    this.station.log.info({ occurrence: event.occurrenceId }, `queued ${nameOf(event)}`);
  }

  aired(event: LiveEvent, startedAtMs: number): void {
    if (event.airedAtMs !== undefined) return;
    const { metrics, alerts } = this.station;
    const airedAtMs = Math.round(Math.max(startedAtMs, event.queuedAtMs ?? event.ringAtMs));
    this.update(event, {
      airedAtMs,
      queuedAtMs: Math.min(event.queuedAtMs ?? airedAtMs, airedAtMs),
    });
    this.#record(event, "aired");
    metrics.airLateness.observe(
      { timing: event.rules.timing },
      (airedAtMs - event.ringAtMs) / 1000,
    );
    metrics.outcomes.inc({ state: "aired" });
    alerts.setForAlarm(event.alarmId, undefined);
  }

  end(event: Ending, state: FinalState, cause?: string): void {
    const { log, metrics, alerts, zone } = this.station;
    const reason = joinReasons([cause, ...event.problems]);
    const { occurrenceId: id, revision, queuedAtMs } = event;
    this.#recorder.outcome({ id, revision, state, reason, queued_at: queuedAtMs });
    this.#changed = true;
    const outcome = state === "failed" ? state : `was ${state}`;
    const message = `${nameOf(event)} at ${zone.local(event.ringAtMs)} ${outcome}: ${reason}`;
    const isFault = state === "missed" || state === "failed";
    log[isFault ? "warn" : "info"]({ occurrence: id }, message);
    metrics.outcomes.inc({ state });
    if (isFault) alerts.setForAlarm(event.alarmId, message);
  }

  logAiring(airing: AiringRecord): void {
    this.#recorder.airing(airing);
    this.#changed = true;
  }

  show(state: OnAir): void {
    this.#onAir = state;
    this.#changed = true;
  }

  /** Starts storing what has changed. */
  flush(): void {
    if (this.#changed) this.#recorder.flush();
    this.#changed = false;
  }

  close(): Promise<void> {
    return this.#recorder.stop();
  }

  #record(event: LiveEvent, state: Outcome["state"]): void {
    const { occurrenceId: id, revision, items, problems, queuedAtMs, airedAtMs } = event;
    const reason = joinReasons(problems);
    this.#recorder.outcome({
      id,
      revision,
      state,
      reason,
      items,
      queued_at: queuedAtMs,
      aired_at: airedAtMs,
    });
  }
}
