import type { Queryable } from "../database/database.js";
import type { Alarm } from "../database/generated/client.js";
import { parseTimespec } from "../kinds/timespec.js";
import { invalid } from "../kinds/validate.js";
import { publish } from "../station/notices.js";
import type { Store } from "../station/station.js";
import { cancelOccurrences, lockAlarms, replanAlarms } from "./alarm-plans.js";
import { currentRecord, patchedSpec, writtenSpec } from "./specs.js";

/** Also keeps the actions from being deleted before the transaction ends. */
async function requireActions(tx: Queryable, ids: number[]): Promise<void> {
  const found = await tx.$queryRaw<{ id: number }[]>`
    SELECT id FROM actions WHERE id = ANY(${ids}::int[]) FOR SHARE`;
  const missing = ids.find((id) => !found.some((row) => row.id === id));
  if (missing !== undefined) throw invalid("actions", `there is no action ${missing}`);
}

/** Its rings count from `askedAtMs`, so that one is not lost to a slow database. */
export async function insertAlarm(
  store: Store,
  tx: Queryable,
  input: unknown,
  askedAtMs = store.clock.now(),
): Promise<Alarm> {
  const spec = writtenSpec(input);
  const { actionIds } = parseTimespec(store.registry, store.zone, spec);
  await requireActions(tx, actionIds);
  const alarm = await tx.alarm.create({ data: { spec, actionIds } });
  await replanAlarms(store, tx, [alarm], "its alarm was replaced", askedAtMs);
  return tx.alarm.findUniqueOrThrow({ where: { id: alarm.id } });
}

export function createAlarm(store: Store, input: unknown): Promise<Alarm> {
  const askedAtMs = store.clock.now();
  return store.db.$transaction((tx) => insertAlarm(store, tx, input, askedAtMs));
}

async function lockAlarm(
  store: Store,
  tx: Queryable,
  id: number,
  version?: number,
): Promise<Alarm> {
  await lockAlarms(store, tx, [id]);
  return currentRecord(`alarm ${id}`, await tx.alarm.findUnique({ where: { id } }), version);
}

/** `patchOf` is given the stored alarm, locked, and returns the fields to change. */
export async function patchAlarm(
  store: Store,
  tx: Queryable,
  id: number,
  patchOf: (stored: Alarm) => unknown,
  expectedVersion?: number,
): Promise<Alarm> {
  const stored = await lockAlarm(store, tx, id, expectedVersion);
  const spec = patchedSpec(stored.spec, patchOf(stored));
  const { actionIds, enabled } = parseTimespec(store.registry, store.zone, spec);
  // An imported alarm may name an action that is gone, and stays editable.
  await requireActions(
    tx,
    actionIds.filter((actionId) => !stored.actionIds.includes(actionId)),
  );
  await tx.alarm.update({ where: { id }, data: { spec, version: { increment: 1 } } });
  if (!enabled) await cancelOccurrences(tx, [id], "its alarm was disabled");
  await replanAlarms(store, tx, [{ id, spec }], "its alarm was edited");
  return tx.alarm.findUniqueOrThrow({ where: { id } });
}

export function updateAlarm(
  store: Store,
  id: number,
  patch: unknown,
  expectedVersion?: number,
): Promise<Alarm> {
  return store.db.$transaction((tx) => patchAlarm(store, tx, id, () => patch, expectedVersion));
}

export function deleteAlarm(store: Store, id: number, expectedVersion?: number): Promise<void> {
  return store.db.$transaction(async (tx) => {
    await lockAlarm(store, tx, id, expectedVersion);
    await cancelOccurrences(tx, [id], "its alarm was deleted");
    await tx.alarm.delete({ where: { id } });
    await publish(tx, { type: "schedule" });
  });
}
