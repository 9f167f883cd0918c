import { publish } from "../station/notices.js";
import type { Queryable } from "./database.js";

/** A single stored value, and what it is while none is stored. */
export interface StationValue<T> {
  name: string;
  initial: T;
}

export async function readValue<T>(db: Queryable, { name, initial }: StationValue<T>): Promise<T> {
  const row = await db.stationValue.findUnique({ where: { name } });
  return (row?.value ?? initial) as T;
}

/** Stores the value, and tells every host that it changed. */
export async function writeValue<T>(
  db: Queryable,
  { name }: StationValue<T>,
  value: T,
): Promise<void> {
  await db.$executeRaw`
    INSERT INTO station_values (name, value) VALUES (${name}, ${JSON.stringify(value)}::jsonb)
    ON CONFLICT (name) DO UPDATE SET value = excluded.value`;
  await publish(db, { type: "value", name });
}
