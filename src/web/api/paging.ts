import { z } from "zod";
import { instantField, integerField } from "../../shared/kinds/fields.js";
import { invalid } from "../../shared/kinds/validate.js";
import { epochMsOf, type Instant, LAST_INSTANT_MS } from "../../shared/timegen/instant.js";
import type { Zone } from "../../shared/timegen/zone.js";

export const MAX_PAGE_SIZE = 1000;

export const pageFields = {
  limit: integerField(1, MAX_PAGE_SIZE).prefault(100),
  cursor: z.string().max(100).optional().describe("The `next` of the page before"),
};

export const spanFields = {
  from: instantField.optional().describe("Included"),
  to: instantField.optional().describe("Not included"),
};

export const orderField = z.enum(["asc", "desc"]).default("asc");

export interface Page<T> {
  items: T[];
  next: string | null;
}

export function pageOf<T extends z.ZodType>(
  item: T,
): z.ZodObject<{ items: z.ZodArray<T>; next: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), next: z.string().nullable() });
}

/** `rows` were read with a limit one higher than the page's, to tell whether more follow. */
export function toPage<Row, T>(
  rows: Row[],
  limit: number,
  cursorOf: (row: Row) => string | number,
  present: (row: Row) => T,
): Page<T> {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return {
    items: rows.slice(0, limit).map(present),
    next: last === undefined ? null : String(cursorOf(last)),
  };
}

const badCursor = (): Error => invalid("cursor", "should be the `next` of an earlier page");

export function idCursor(cursor: string | undefined): number | undefined {
  if (cursor === undefined) return undefined;
  if (!/^\d{1,10}$/.test(cursor) || Number(cursor) >= 2 ** 31) throw badCursor();
  return Number(cursor);
}

/** Reads `MILLISECONDS_ID`, the cursor of a list that is in order of time. */
export function timeCursor(
  cursor: string | undefined,
  idPattern: RegExp,
): { at: Date; id: string } | undefined {
  if (cursor === undefined) return undefined;
  const [ms = "", id = ""] = cursor.split("_");
  if (!/^\d+$/.test(ms) || Number(ms) > LAST_INSTANT_MS || !idPattern.test(id)) throw badCursor();
  return { at: new Date(Number(ms)), id };
}

export function spanFilter(
  { from, to }: { from?: Instant; to?: Instant },
  zone: Zone,
): { gte?: Date; lt?: Date } {
  return { gte: from && new Date(epochMsOf(from, zone)), lt: to && new Date(epochMsOf(to, zone)) };
}

/** A page of a table in the order of its ids. `read` is given the query for Prisma's `findMany`. */
export async function pageById<Row extends { id: number }, T>(
  { limit, cursor }: { limit: number; cursor?: string },
  order: "asc" | "desc",
  read: (query: {
    where: { id: { gt?: number; lt?: number } };
    orderBy: { id: "asc" | "desc" };
    take: number;
  }) => Promise<Row[]>,
  present: (row: Row) => T,
): Promise<Page<T>> {
  const where = { id: { [order === "asc" ? "gt" : "lt"]: idCursor(cursor) } };
  const rows = await read({ where, orderBy: { id: order }, take: limit + 1 });
  return toPage(rows, limit, ({ id }) => id, present);
}
