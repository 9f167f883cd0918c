// larigira's db.json, and Rigira's export, which is the same with more tables.

import type { Queryable } from "../database/database.js";
import { messageOf, UserError } from "../errors.js";
import { decodeText } from "../text/decode.js";
import { isJsonObject, type Json, type JsonObject, parseJson } from "../text/json.js";
import { nameOfInput, readLimited } from "../text/read-input.js";

export const MAX_IMPORT_BYTES = 64 * 1024 ** 2;
export const TABLES = ["actions", "alarms", "dayparts"] as const;
export type Table = (typeof TABLES)[number];

const FORMAT = 1;
const MAX_ID = 2_000_000_000;
const MAX_DEPTH = 200;

/** Each table's records by id, as they were written. */
export type ScheduleFile = Record<Table, Map<number, Json>> & { timezone: string | undefined };

/** PostgreSQL can store any JSON but NUL and half a character, which mean nothing in a spec. */
function storable(value: Json, depth = 0): Json {
  const clean = (text: string): string => text.replace(/[\0\p{Surrogate}]/gu, "\ufffd");
  if (typeof value === "string") return clean(value);
  if (typeof value !== "object" || value === null) return value;
  if (depth > MAX_DEPTH) throw new Error(`it is nested more than ${MAX_DEPTH} levels deep`);
  if (Array.isArray(value)) return value.map((entry) => storable(entry, depth + 1));
  return Object.fromEntries(
    Object.entries(value).map(([key, entry]) => [clean(key), storable(entry, depth + 1)]),
  );
}

function tableOf(document: JsonObject, table: Table): Map<number, Json> {
  const records = document[table] ?? {};
  if (!isJsonObject(records))
    throw new Error(`"${table}" should be an object that has ids as its keys`);
  const byId = new Map<number, Json>();
  for (const [key, record] of Object.entries(records)) {
    const id = /^\s*\d+\s*$/.test(key) ? Number(key) : 0;
    if (id < 1 || id > MAX_ID || byId.has(id)) {
      throw new Error(`"${key}" in "${table}" should be an id of its own, from 1 to ${MAX_ID}`);
    }
    byId.set(id, storable(record));
  }
  return byId;
}

export function parseScheduleFile(bytes: Buffer, name: string): ScheduleFile {
  const text = decodeText(bytes);
  // larigira leaves the file empty until the first record.
  const document = text.trim() === "" ? {} : parseJson(text, name);
  try {
    const keys = isJsonObject(document) ? Object.keys(document) : ["?"];
    const isKnown = keys.length === 0 || [...TABLES, "_default"].some((key) => keys.includes(key));
    if (!isJsonObject(document) || !isKnown)
      throw new Error('it has neither "alarms" nor "actions"');
    if (Number(document.rigira) > FORMAT) throw new Error("it was exported by a newer Rigira");
    return {
      actions: tableOf(document, "actions"),
      alarms: tableOf(document, "alarms"),
      dayparts: tableOf(document, "dayparts"),
      timezone: typeof document.timezone === "string" ? document.timezone : undefined,
    };
  } catch (error) {
    throw new UserError(`${name} is not a schedule that can be imported: ${messageOf(error)}`);
  }
}

export async function readScheduleFile(path: string): Promise<ScheduleFile> {
  return parseScheduleFile(await readLimited(path, MAX_IMPORT_BYTES), nameOfInput(path));
}

export async function readStoredSchedule(db: Queryable): Promise<Record<Table, Map<number, Json>>> {
  const query = { select: { id: true, spec: true }, orderBy: { id: "asc" } } as const;
  const byId = (rows: { id: number; spec: unknown }[]): Map<number, Json> =>
    new Map(rows.map(({ id, spec }) => [id, spec as Json]));
  return {
    actions: byId(await db.action.findMany(query)),
    alarms: byId(await db.alarm.findMany(query)),
    dayparts: byId(await db.daypart.findMany(query)),
  };
}

export function formatScheduleFile(schedule: ScheduleFile): string {
  const tables = TABLES.map((table) => [table, Object.fromEntries(schedule[table])]);
  return `${JSON.stringify({ rigira: FORMAT, timezone: schedule.timezone, ...Object.fromEntries(tables) }, null, 2)}\n`;
}
