import type { Queryable } from "../database/database.js";
import type { Action, Alarm } from "../database/generated/client.js";
import { Conflict } from "../errors.js";
import { parseAudiospec } from "../kinds/audiospec.js";
import { publish } from "../station/notices.js";
import type { Store } from "../station/station.js";
import { isJsonObject } from "../text/json.js";
import { lockAlarms, replanAlarms } from "./alarm-plans.js";
import { currentRecord, patchedSpec, writtenSpec } from "./specs.js";

const MAX_NAMED_ALARMS = 20;

export class ActionInUse extends Conflict {
  readonly alarmIds: number[];

  constructor(actionId: number, alarms: Pick<Alarm, "id" | "spec">[]) {
    const names = alarms.slice(0, MAX_NAMED_ALARMS).map(({ id, spec }) => {
      const nick = isJsonObject(spec) && spec.nick ? ` (${spec.nick})` : "";
      return `alarm ${id}${nick}`;
    });
    const more = alarms.length > names.length ? ` and ${alarms.length - names.length} more` : "";
    super(`action ${actionId} is used by ${names.join(", ")}${more}; remove it there first`);
    this.alarmIds = alarms.map(({ id }) => id);
  }
}

function alarmsUsing(tx: Queryable, actionId: number): Promise<Pick<Alarm, "id" | "spec">[]> {
  return tx.alarm.findMany({
    where: { actionIds: { has: actionId } },
    select: { id: true, spec: true },
    orderBy: { id: "asc" },
  });
}

async function lockAction(tx: Queryable, id: number, version?: number): Promise<Action> {
  await tx.$executeRaw`SELECT 1 FROM actions WHERE id = ${id} FOR UPDATE`;
  return currentRecord(`action ${id}`, await tx.action.findUnique({ where: { id } }), version);
}

export async function insertAction(store: Store, tx: Queryable, input: unknown): Promise<Action> {
  const spec = writtenSpec(input);
  parseAudiospec(store.registry, spec);
  const action = await tx.action.create({ data: { spec } });
  await publish(tx, { type: "schedule" });
  return action;
}

export function createAction(store: Store, input: unknown): Promise<Action> {
  return insertAction(store, store.db, input);
}

/** `patchOf` is given the stored action, locked, and returns the fields to change. */
export async function patchAction(
  store: Store,
  tx: Queryable,
  id: number,
  patchOf: (stored: Action) => unknown,
  expectedVersion?: number,
): Promise<Action> {
  const stored = await lockAction(tx, id, expectedVersion);
  const spec = patchedSpec(stored.spec, patchOf(stored));
  parseAudiospec(store.registry, spec);
  const alarms = await lockAlarms(
    store,
    tx,
    (await alarmsUsing(tx, id)).map((alarm) => alarm.id),
  );
  const data = { spec, problem: null, version: { increment: 1 } };
  const action = await tx.action.update({ where: { id }, data });
  await replanAlarms(store, tx, alarms, "one of its actions was edited");
  await publish(tx, { type: "schedule" });
  return action;
}

export function deleteAction(store: Store, id: number, expectedVersion?: number): Promise<void> {
  return store.db.$transaction(async (tx) => {
    await lockAction(tx, id, expectedVersion);
    const alarms = await alarmsUsing(tx, id);
    if (alarms.length > 0) throw new ActionInUse(id, alarms);
    await tx.action.delete({ where: { id } });
    await publish(tx, { type: "schedule" });
  });
}
