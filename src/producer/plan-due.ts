import { batches } from "../shared/batches.js";
import { readValue, writeValue } from "../shared/database/station-values.js";
import { messageOf } from "../shared/errors.js";
import { parseAudiospec } from "../shared/kinds/audiospec.js";
import {
  type AlarmRow,
  lockAlarms,
  planAlarms,
  replanAlarms,
} from "../shared/schedule/alarm-plans.js";
import { plannedZone } from "../shared/station/agreement.js";
import type { Store } from "../shared/station/station.js";

/** Small enough that a batch never keeps a player in the same process waiting. */
const BATCH = 25;
const REPLAN_BATCH = 200;

/** Stores the occurrences of some alarms that are due. Returns when more are, if any ever are. */
export async function planDueAlarms(store: Store): Promise<number | undefined> {
  const { db, clock } = store;
  const firstDueMs = async (): Promise<number | undefined> => {
    const [row] = await db.$prepared("first_due")<{ at: Date | null }>`
      SELECT min(plan_at) AS at FROM alarms`;
    return row?.at?.getTime();
  };
  const dueMs = await firstDueMs();
  if (dueMs === undefined || dueMs > clock.now()) return dueMs;
  await db.$transaction(async (tx) => {
    const alarms = await tx.$queryRaw<AlarmRow[]>`
      SELECT id, spec, next_ring_at AS "nextRingAt" FROM alarms
      WHERE plan_at <= ${new Date(clock.now())}
      ORDER BY plan_at LIMIT ${BATCH} FOR UPDATE SKIP LOCKED`;
    await planAlarms(store, tx, alarms, "horizon");
  });
  return firstDueMs();
}

async function replan(store: Store, alarms: { id: number }[], reason: string): Promise<void> {
  for (const ids of batches(
    alarms.map(({ id }) => id),
    REPLAN_BATCH,
  )) {
    await store.db.$transaction(async (tx) => {
      await replanAlarms(store, tx, await lockAlarms(store, tx, ids), reason);
    });
  }
}

/** The time zone may have changed since a scheduler last ran, or a missing plugin have come. */
export async function catchUpWithSettings(store: Store): Promise<void> {
  const { db, zone, registry, log } = store;
  const unusable = { problem: { not: null } };
  for (const { id, spec } of await db.action.findMany({ where: unusable })) {
    try {
      parseAudiospec(registry, spec);
      await db.action.update({ where: { id }, data: { problem: null } });
    } catch (error) {
      log.warn(`action ${id} cannot be used: ${messageOf(error)}`);
    }
  }

  const before = await readValue(db, plannedZone);
  const moved = before !== null && before !== zone.name;
  if (moved) log.warn(`the time zone has changed from ${before} to ${zone.name}`);
  const alarms = await db.alarm.findMany({ where: moved ? {} : unusable, select: { id: true } });
  await replan(store, alarms, "the station's settings changed");
  if (before !== zone.name) await writeValue(db, plannedZone, zone.name);
  for (const { id, problem } of await db.alarm.findMany({ where: unusable, take: 20 })) {
    log.warn(`alarm ${id} is disabled: ${problem}`);
  }
}
