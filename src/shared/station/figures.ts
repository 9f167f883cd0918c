// Figures about the whole station, read when someone asks.
import { stat } from "node:fs/promises";
import { within } from "../clock.js";
import { readValue } from "../database/station-values.js";
import { QUEUE_NAMES } from "../queues/jobs.js";
import { onAir } from "./on-air.js";
import type { Station, Store } from "./station.js";

const TIMEOUT_MS = 2000;

export interface QueueDepth {
  name: string;
  waiting: number;
  active: number;
  delayed: number;
  failed: number;
}

export function queueDepths({ queues }: Station): Promise<QueueDepth[]> {
  const depths = QUEUE_NAMES.map(async (name): Promise<QueueDepth> => {
    const counts = await queues.queue(name).getJobCounts("waiting", "active", "delayed", "failed");
    const { waiting = 0, active = 0, delayed = 0, failed = 0 } = counts;
    return { name, waiting, active, delayed, failed };
  });
  return within(TIMEOUT_MS, "Redis", Promise.all(depths));
}

export async function spoolSize({ spool }: Store): Promise<{ files: number; bytes: number }> {
  const files = await Promise.all(
    (await spool.names()).map((name) => stat(spool.path(name)).catch(() => undefined)),
  );
  return { files: files.length, bytes: files.reduce((sum, file) => sum + (file?.size ?? 0), 0) };
}

/** Adds the station's figures to this process's metrics. A figure that cannot be read is left out. */
export function registerStationMetrics(station: Station): void {
  const { metrics, db, clock } = station;
  metrics.scraped("rigira_queued_ahead_seconds", "Sound left in MPD's queue", [], async (gauge) => {
    const { current, upcoming, state } = await readValue(db, onAir);
    const last = upcoming.at(-1) ?? current;
    const endMs =
      last && state !== "disconnected" ? last.startsAtMs + (last.durationSeconds ?? 0) * 1000 : 0;
    gauge.set(Math.max(0, endMs - clock.now()) / 1000);
  });
  metrics.scraped(
    "rigira_queue_jobs",
    "Jobs in each BullMQ queue",
    ["queue", "state"],
    async (gauge) => {
      for (const { name, ...counts } of await queueDepths(station)) {
        for (const [state, count] of Object.entries(counts))
          gauge.set({ queue: name, state }, count);
      }
    },
  );
  metrics.scraped("rigira_spool_bytes", "The size of the items in the spool", [], async (gauge) => {
    gauge.set((await spoolSize(station)).bytes);
  });
  metrics.scraped(
    "rigira_lease_held",
    "Which process holds each lease",
    ["role", "holder"],
    async (gauge) => {
      const held = await db.$queryRaw<{ role: string; holder: string }[]>`
      SELECT role, holder FROM leases WHERE expires_at > now()`;
      for (const labels of held) gauge.set(labels, 1);
    },
  );
  metrics.scraped("rigira_alerts_open", "Incidents that are not over", ["kind"], async (gauge) => {
    const open = await db.alert.groupBy({
      by: "kind",
      where: { openKey: { not: null } },
      _count: true,
    });
    for (const { kind, _count } of open) gauge.set({ kind }, _count);
  });
  metrics.scraped(
    "rigira_server_up",
    "Whether this process reaches each server",
    ["server"],
    async (gauge) => {
      gauge.set({ server: "postgresql" }, Number(station.notices.connected));
      gauge.set({ server: "redis" }, Number(station.queues.connected));
    },
  );
}
