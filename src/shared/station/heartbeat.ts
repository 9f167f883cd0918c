import { hostname } from "node:os";
import { untilBeat } from "../clock.js";
import type { Queryable } from "../database/database.js";
import { type Repeating, repeat } from "../repeat.js";
import {
  MAX_CLOCK_SKEW_MS,
  measureClockSkewMs,
  spoolDisagreement,
  zoneDisagreement,
} from "./agreement.js";
import type { RoleName, Station } from "./station.js";

const BEAT_MS = 5000;
const DEAD_AFTER_SECONDS = 16;
/** The comparisons with other hosts cost several queries, and are made on one beat in so many. */
const BEATS_A_CHECK = 6;

/** What a process says about itself. */
export type ProcessReport = {
  host: string;
  pid: number;
  roles: RoleName[];
  queues: string[];
  timezone: string;
  metricsUrl: string | undefined;
  clockSkewMs: number;
  problems: string[];
};

export interface LiveProcess extends ProcessReport {
  id: string;
  /** The roles whose lease it holds. */
  leases: string[];
}

export async function liveProcesses(db: Queryable): Promise<LiveProcess[]> {
  const rows = await db.$queryRaw<{ id: string; report: ProcessReport; leases: string[] }[]>`
    SELECT process_id AS id, report,
      ARRAY(SELECT role FROM leases WHERE holder = process_id AND expires_at > now()) AS leases
    FROM heartbeats WHERE seen_at > now() - make_interval(secs => ${DEAD_AFTER_SECONDS})
    ORDER BY process_id`;
  return rows.map(({ id, report, leases }) => ({ ...report, id, leases }));
}

async function compareWithOthers(
  station: Station,
  roles: RoleName[],
): Promise<Pick<ProcessReport, "clockSkewMs" | "problems">> {
  const clockSkewMs = await measureClockSkewMs(station);
  const way = clockSkewMs > 0 ? "ahead of" : "behind";
  const usesSpool = roles.includes("worker") || roles.includes("player");
  const problems = [
    usesSpool ? await spoolDisagreement(station) : undefined,
    await zoneDisagreement(station),
    Math.abs(clockSkewMs) > MAX_CLOCK_SKEW_MS
      ? `the clock here is ${Math.round(Math.abs(clockSkewMs) / 1000)} s ${way} PostgreSQL's; run NTP on every host`
      : undefined,
  ];
  return { clockSkewMs, problems: problems.filter((problem) => problem !== undefined) };
}

/** Tells the station that this process is alive, and says when it is at odds with the others. */
export function startHeartbeat(
  station: Station,
  self: Pick<ProcessReport, "roles" | "queues" | "metricsUrl"> & { obstacles(): string[] },
): Repeating {
  const { db, log, processId } = station;
  const { obstacles, ...identity } = self;
  let compared: Pick<ProcessReport, "clockSkewMs" | "problems"> = { clockSkewMs: 0, problems: [] };
  let beats = 0;

  const beating = repeat("report to PostgreSQL", log, async () => {
    if (beats++ % BEATS_A_CHECK === 0 || compared.problems.length > 0) {
      const known = compared.problems;
      compared = await compareWithOthers(station, self.roles);
      station.metrics.clockSkewSeconds.set(compared.clockSkewMs / 1000);
      for (const problem of compared.problems) if (!known.includes(problem)) log.error(problem);
    }
    const problems = [...compared.problems, ...obstacles()];
    const here = { host: hostname(), pid: process.pid, timezone: station.zone.name };
    const report: ProcessReport = { ...here, ...identity, ...compared, problems };
    await db.$executeRaw`
      INSERT INTO heartbeats (process_id, seen_at, report)
      VALUES (${processId}, now(), ${JSON.stringify(report)}::jsonb)
      ON CONFLICT (process_id) DO UPDATE SET seen_at = excluded.seen_at, report = excluded.report`;
    return beats < 3 ? BEAT_MS / 10 : untilBeat(BEAT_MS);
  });
  const unsubscribe = station.notices.subscribe((notice) => {
    if (notice.type !== "value" || !["spool_mark", "planned_zone"].includes(notice.name)) return;
    beats = 0;
    beating.wake();
  });

  return {
    wake: beating.wake,
    async stop() {
      unsubscribe();
      await beating.stop();
      await db.heartbeat.deleteMany({ where: { processId } }).catch(() => {});
    },
  };
}
