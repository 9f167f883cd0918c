import { untilBeat } from "../shared/clock.js";
import { repeat } from "../shared/repeat.js";
import { isUnattended, nameOf } from "../shared/schedule/occurrences.js";
import { Lease, type Tenant, type Term } from "../shared/station/lease.js";
import type { Notice } from "../shared/station/notices.js";
import type { Role, Station } from "../shared/station/station.js";
import { expireOccurrences, prune } from "./housekeeping.js";
import { JobSync } from "./job-sync.js";
import { catchUpWithSettings, planDueAlarms } from "./plan-due.js";

const WATCH_MS = 2000;
const PRUNE_MS = 600_000;
const WITHOUT_LEASE_MS = 250;
/** Keeps the loop from spinning on a due alarm that an edit has locked. */
const MIN_PASS_GAP_MS = 5;

function announceMiss(station: Station, notice: Extract<Notice, { type: "occurrence" }>): void {
  const name = nameOf({ nick: null, alarmId: notice.alarmId });
  const message = `${name} at ${station.zone.local(notice.atMs)} was missed: ${notice.reason}`;
  station.log.warn({ occurrence: notice.id }, message);
  station.metrics.outcomes.inc({ state: "missed" });
  station.alerts.setForAlarm(notice.alarmId, message);
}

function schedule(station: Station, term: Term): Tenant {
  const { clock, log, settings } = station;
  const tickMs = settings.EVENT_TICK_SECS * 1000;
  const whileHeld = (work: () => Promise<number>) => async (): Promise<number> =>
    term.standing() === "held" ? work() : WITHOUT_LEASE_MS;

  const jobs = new JobSync(station);
  let distrustAtMs = 0;
  const syncing = repeat(
    "add jobs to Redis",
    log,
    whileHeld(async () => {
      const distrust = performance.now() >= distrustAtMs;
      await jobs.sync(distrust);
      if (distrust) distrustAtMs = performance.now() + tickMs;
      return tickMs;
    }),
  );

  let caughtUp = false;
  let planAtMs: number | undefined;
  const planning = repeat(
    "plan the alarms",
    log,
    whileHeld(async () => {
      if (!caughtUp) await catchUpWithSettings(station);
      caughtUp = true;
      planAtMs = await planDueAlarms(station);
      syncing.wake();
      const waitMs = (planAtMs ?? Number.POSITIVE_INFINITY) - clock.now();
      return Math.max(MIN_PASS_GAP_MS, Math.min(waitMs, tickMs));
    }),
  );

  const watching = repeat(
    "watch over the occurrences",
    log,
    whileHeld(async () => {
      // A timer does not notice the clock stepping forward.
      if (planAtMs !== undefined && planAtMs <= clock.now()) planning.wake();
      if (!jobs.mayHaveWork) return untilBeat(WATCH_MS);
      await expireOccurrences(station);
      if (station.queues.connected && (await jobs.wasEmptied())) syncing.wake();
      return WATCH_MS;
    }),
  );

  const pruning = repeat(
    "prune the history",
    log,
    whileHeld(async () => ((await prune(station)) ? WATCH_MS : PRUNE_MS)),
  );

  const unsubscribe = station.notices.subscribe((notice) => {
    if (notice.type === "refresh") distrustAtMs = 0;
    if (notice.type === "schedule" || notice.type === "refresh") planning.wake();
    if (notice.type === "occurrence" && isUnattended(notice.reason)) {
      announceMiss(station, notice);
    }
  });

  return {
    async stop() {
      unsubscribe();
      await Promise.all([planning, syncing, watching, pruning].map((loop) => loop.stop()));
    },
  };
}

/** The scheduler role: turns alarms into occurrences, and occurrences into delayed jobs. */
export function startScheduler(station: Station): Role {
  const lease = new Lease(station, "scheduler", (term) => schedule(station, term));
  return { obstacle: () => undefined, stop: () => lease.stop() };
}
