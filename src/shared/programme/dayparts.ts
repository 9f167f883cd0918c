// Storing dayparts.
import type { Queryable } from "../database/database.js";
import type { Daypart } from "../database/generated/client.js";
import { currentRecord, patchedSpec, writtenSpec } from "../schedule/specs.js";
import { publish } from "../station/notices.js";
import type { Store } from "../station/station.js";
import { type DaypartSpec, parseDaypart } from "./daypart-spec.js";

/** Sees the daypart as it would be stored, and throws to refuse it. */
export type DaypartCheck = (daypart: DaypartSpec) => void;

async function lockDaypart(tx: Queryable, id: number, version?: number): Promise<Daypart> {
  await tx.$executeRaw`SELECT 1 FROM dayparts WHERE id = ${id} FOR UPDATE`;
  return currentRecord(`daypart ${id}`, await tx.daypart.findUnique({ where: { id } }), version);
}

export async function createDaypart(
  { db, registry }: Store,
  input: unknown,
  check?: DaypartCheck,
): Promise<Daypart> {
  const spec = patchedSpec({}, writtenSpec(input));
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
  { version, check }: { version?: number; check?: DaypartCheck } = {},
): Promise<Daypart> {
  return db.$transaction(async (tx) => {
    const spec = patchedSpec((await lockDaypart(tx, id, version)).spec, patch);
    const parsed = parseDaypart(registry, spec);
    check?.(parsed);
    await publish(tx, { type: "programme" });
    return tx.daypart.update({ where: { id }, data: { spec, version: { increment: 1 } } });
  });
}

export function deleteDaypart({ db }: Store, id: number, version?: number): Promise<void> {
  return db.$transaction(async (tx) => {
    await lockDaypart(tx, id, version);
    await tx.daypart.delete({ where: { id } });
    await publish(tx, { type: "programme" });
  });
}
