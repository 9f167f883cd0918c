// Storing dayparts.
import type { Queryable } from "../database/database.js";
import type { Daypart } from "../database/generated/client.js";
import { currentRecord, patchedSpec } from "../schedule/specs.js";
import { publish } from "../station/notices.js";
import type { Store } from "../station/station.js";
import { type DaypartSpec, daypartFields, parseDaypart } from "./daypart-spec.js";

/** Sees a daypart as it is stored, and as it would be, and throws to refuse the change. */
export type DaypartCheck = (daypart: DaypartSpec) => void;

export interface DaypartEdit {
  /** The version on which the edit is based. */
  version?: number;
  check?: DaypartCheck;
}

async function lockDaypart(
  tx: Queryable,
  id: number,
  { version, check }: DaypartEdit,
): Promise<Daypart> {
  await tx.$executeRaw`SELECT 1 FROM dayparts WHERE id = ${id} FOR UPDATE`;
  const row = await tx.daypart.findUnique({ where: { id } });
  const stored = currentRecord(`daypart ${id}`, row, version);
  const { data } = daypartFields.safeParse(stored.spec);
  if (data) check?.(data);
  return stored;
}

export async function createDaypart(
  { db, registry }: Store,
  input: unknown,
  check?: DaypartCheck,
): Promise<Daypart> {
  const spec = patchedSpec({}, input);
  const parsed = parseDaypart(registry, spec);
  check?.(parsed);
  const daypart = await db.daypart.create({ data: { spec } });
  await publish(db, { type: "programme" });
  return daypart;
}

export function updateDaypart(
  { db, registry }: Store,
  id: number,
  patch: unknown,
  edit: DaypartEdit = {},
): Promise<Daypart> {
  return db.$transaction(async (tx) => {
    const spec = patchedSpec((await lockDaypart(tx, id, edit)).spec, patch);
    const parsed = parseDaypart(registry, spec);
    edit.check?.(parsed);
    await publish(tx, { type: "programme" });
    return tx.daypart.update({ where: { id }, data: { spec, version: { increment: 1 } } });
  });
}

export function deleteDaypart({ db }: Store, id: number, edit: DaypartEdit = {}): Promise<void> {
  return db.$transaction(async (tx) => {
    await lockDaypart(tx, id, edit);
    await tx.daypart.delete({ where: { id } });
    await publish(tx, { type: "programme" });
  });
}
