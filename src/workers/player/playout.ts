import { access } from "node:fs/promises";
import { untilBeat } from "../../shared/clock.js";
import { readValue } from "../../shared/database/station-values.js";
import { messageOf } from "../../shared/errors.js";
import { spoolNames } from "../../shared/items/item.js";
import { PLAYOUT_LEAD_MS } from "../../shared/queues/occurrence-jobs.js";
import { type Repeating, repeat } from "../../shared/repeat.js";
import { OPEN_STATES } from "../../shared/schedule/occurrences.js";
import type { Notice } from "../../shared/station/notices.js";
import type { Station } from "../../shared/station/station.js";
import { eventsEnabled } from "../../shared/station/switches.js";
import {
  admit,
  type Circumstances,
  EVENTS_PAUSED,
  type OpenOccurrence,
} from "./decisions/admission.js";
import { cutInAtMs } from "./decisions/cuts.js";
import { eventEntries, type LiveEvent } from "./entry.js";
import { runFilters } from "./filters/run-filters.js";
import type { Ledger } from "./ledger.js";
import { prepareAgain, readOpenOccurrences } from "./records/open-occurrences.js";
import type { View } from "./view.js";

/** Playout jobs and notices make it prompt. This finds what is due when Redis is away. */
const SWEEP_MS = 10_000;
/** Several, since the player itself may replace the last songs before the ring. */
const WITNESSES = 30;

/** Takes occurrences on: stores the intent shortly before the ring, and runs the filters at it. */
export class Playout {
  readonly #reading: Repeating;
  readonly #preparedAgain = new Set<number>();
  /** An intent that an earlier player left may have reached MPD, and is for `reunite` to settle. */
  readonly #ownIntents = new WeakSet<LiveEvent>();
  #open: OpenOccurrence[] = [];
  #eventsEnabled = true;
  #obstacle: string | undefined = "no player was running";
  #lastObstacle = "no player was running";
  #ableSinceMs = 0;

  constructor(
    private readonly station: Station,
    private readonly ledger: Ledger,
    private readonly wake: () => void,
  ) {
    this.#reading = repeat("read the occurrences", station.log, async () => {
      await this.#read();
      wake();
      return untilBeat(SWEEP_MS);
    });
  }

  /** Reads the occurrences again. */
  refresh(): void {
    this.#reading.wake();
  }

  /** Called when the ledger has been stored, which an intent may have been waiting for. */
  stored(): void {
    if (this.#unsent.some(({ gate }) => gate === "storing")) this.refresh();
  }

  notice(notice: Notice): void {
    if (notice.type === "value" && notice.name === eventsEnabled.name) this.refresh();
    if (notice.type === "prepared" && this.#open.some(({ id }) => id === notice.occurrenceId))
      this.refresh();
    if (notice.type !== "occurrence") return;
    if (OPEN_STATES.includes(notice.state)) {
      if (notice.atMs < this.station.clock.now() + PLAYOUT_LEAD_MS) this.refresh();
      return;
    }
    this.#open = this.#open.filter(({ id }) => id !== notice.id);
    const event = this.#unsent.find(({ occurrenceId }) => occurrenceId === notice.id);
    if (event && event.revision <= notice.revision) this.ledger.withdraw(event);
    this.wake();
  }

  /** Admits or ends the occurrences that are due. Returns when it is next needed. */
  step(nowMs: number, view: View | undefined, obstacle: string | undefined): number {
    if (this.#obstacle && !obstacle)
      [this.#ableSinceMs, this.#lastObstacle] = [nowMs, this.#obstacle];
    this.#obstacle = obstacle;
    const now: Circumstances = {
      nowMs,
      obstacle,
      eventsEnabled: this.#eventsEnabled,
      fadeSeconds: this.station.settings.FADE_SECS,
      ableSinceMs: this.#ableSinceMs,
      lastObstacle: this.#lastObstacle,
    };

    let nextMs = Number.POSITIVE_INFINITY;
    for (const event of this.#unsent) {
      const occurrence = this.#open.find(({ id }) => id === event.occurrenceId);
      // The wait since it was admitted may have been long enough to change the verdict.
      if (obstacle || (occurrence && admit(occurrence, now).verdict === "end"))
        this.ledger.withdraw(event);
      else if (event.ringAtMs > nowMs) nextMs = Math.min(nextMs, event.ringAtMs);
    }
    for (const occurrence of this.#open.filter(({ id }) => !this.ledger.knows(id))) {
      const admission = admit(occurrence, now);
      if (admission.verdict === "wait") {
        nextMs = Math.min(nextMs, admission.untilMs);
      } else if (admission.verdict === "end") {
        this.#open = this.#open.filter((other) => other !== occurrence);
        this.ledger.end(
          { ...occurrence, occurrenceId: occurrence.id },
          admission.state,
          admission.reason,
        );
      } else if (view) {
        this.#intend(occurrence, view);
      }
    }
    return nextMs;
  }

  /** The first ring after `nowMs` of an event that has been taken on. */
  nextRingMs(nowMs: number): number {
    return Math.min(
      ...this.ledger.events.map(({ ringAtMs }) => ringAtMs).filter((atMs) => atMs > nowMs),
    );
  }

  /** Runs the filters of the events that have rung. It waits only for those that answer at once. */
  async check(view: View): Promise<void> {
    const due = this.ledger.events.filter(
      ({ gate, ringAtMs }) => gate === "armed" && ringAtMs <= view.nowMs,
    );
    if (due.length === 0) return;
    const checks = due.map((event) => this.#filter(event, view));
    await Promise.race([Promise.all(checks), new Promise(setImmediate)]);
  }

  stop(): Promise<void> {
    return this.#reading.stop();
  }

  /** The events that this player has taken on, and not yet sent to MPD. */
  get #unsent(): LiveEvent[] {
    return this.ledger.events.filter(
      (event) => event.gate !== "sent" && this.#ownIntents.has(event),
    );
  }

  #intend({ id, rules, ringAtMs, ...occurrence }: OpenOccurrence, view: View): void {
    const { revision, alarmId, nick, items, problems } = occurrence;
    const event: LiveEvent = {
      revision,
      alarmId,
      nick,
      ringAtMs,
      rules,
      items,
      problems,
      occurrenceId: id,
      gate: "storing",
      witness: {
        queueVersion: view.status.queueVersion,
        songIds: view.slots.slice(-WITNESSES).map(({ song }) => song.id),
      },
      cutAtMs: cutInAtMs(ringAtMs, rules),
    };
    if (!occurrence.ready)
      event.problems = ["an action was not ready in time, and was left out", ...problems];
    this.#ownIntents.add(event);
    this.ledger.add(...eventEntries(event));
  }

  async #filter(event: LiveEvent, view: View): Promise<void> {
    event.gate = "checking";
    const paused = !this.#eventsEnabled && event.alarmId !== null;
    const verdict = paused
      ? { pass: false, reason: EVENTS_PAUSED }
      : await runFilters(this.station, event, view);
    if (!this.ledger.events.includes(event)) return;
    if (verdict.pass) {
      event.gate = "cleared";
    } else {
      this.#open = this.#open.filter(({ id }) => id !== event.occurrenceId);
      this.ledger.withdraw(event);
      this.ledger.end(event, "filtered", verdict.reason);
    }
    this.wake();
  }

  /** An intent is armed only by a read that began after it was stored, and finds it still stands. */
  async #read(): Promise<void> {
    const { ledger, station } = this;
    const unsent = this.#unsent;
    const stored = unsent.filter((event) =>
      ledger.entriesOf(event).every((entry) => ledger.isStored(entry)),
    );
    const [open, enabled] = await Promise.all([
      readOpenOccurrences(station.db, station.clock.now() + PLAYOUT_LEAD_MS),
      readValue(station.db, eventsEnabled),
    ]);
    this.#eventsEnabled = enabled;
    this.#open = open;
    for (const id of this.#preparedAgain)
      if (!open.some((one) => one.id === id)) this.#preparedAgain.delete(id);

    for (const event of unsent) {
      const stands = open.some(
        ({ id, revision }) => id === event.occurrenceId && revision === event.revision,
      );
      if (event.gate === "sent") continue;
      if (!stands) ledger.withdraw(event);
      else if (event.gate === "storing" && stored.includes(event)) await this.#arm(event);
    }
  }

  /** A file that has gone from the spool is prepared once more. */
  async #arm(event: LiveEvent): Promise<void> {
    const { spool, db, clock, log } = this.station;
    const id = event.occurrenceId;
    try {
      if (!this.#preparedAgain.has(id))
        await Promise.all(spoolNames(event.items).map((name) => access(spool.path(name))));
      event.gate = "armed";
    } catch (error) {
      log.warn({ occurrence: id }, `preparing it again: ${messageOf(error)}`);
      await prepareAgain(db, id, clock.now());
      this.#preparedAgain.add(id);
      this.#open = this.#open.filter((occurrence) => occurrence.id !== id);
      this.ledger.withdraw(event);
      this.refresh();
    }
  }
}
