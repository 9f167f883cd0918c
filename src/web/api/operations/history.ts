import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { stringify } from "csv-stringify/sync";
import { z } from "zod";
import { ALERT_KINDS, presentAlert } from "../../../shared/alerts/alerts.js";
import type { Airing } from "../../../shared/database/generated/client.js";
import { OccurrenceState } from "../../../shared/database/generated/enums.js";
import { NotFound } from "../../../shared/errors.js";
import { idField } from "../../../shared/kinds/fields.js";
import type { Store } from "../../../shared/station/station.js";
import { httpOperation, operation } from "../operation.js";
import {
  idCursor,
  orderField,
  pageFields,
  pageOf,
  spanFields,
  spanFilter,
  timeCursor,
  toPage,
} from "../paging.js";
import {
  airingOut,
  instantOut,
  occurrenceOut,
  presentAiring,
  presentOccurrence,
} from "../records.js";

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const CSV_BATCH = 250;
const CSV_COLUMNS = [
  "started_at",
  "date",
  "time",
  "seconds_played",
  "title",
  "artist",
  "album",
  "isrc",
  "source",
  "event",
  "origin",
];

type Span = Parameters<typeof spanFilter>[0];
type Order = z.output<typeof orderField>;

/** Prisma's words for "from here on" and "after this" in either order. */
function onwards(order: Order): ["gte", "gt"] | ["lte", "lt"] {
  return order === "asc" ? ["gte", "gt"] : ["lte", "lt"];
}

function readAirings(
  { db, zone }: Store,
  span: Span,
  order: Order,
  after: { at: Date; id: string } | undefined,
  take: number,
): Promise<Airing[]> {
  const [from, beyond] = onwards(order);
  const rest = after && {
    startedAt: { [from]: after.at },
    OR: [{ startedAt: { [beyond]: after.at } }, { id: { [beyond]: after.id } }],
  };
  const where = { startedAt: spanFilter(span, zone), AND: rest };
  return db.airing.findMany({ where, orderBy: [{ startedAt: order }, { id: order }], take });
}

async function* csvChunks(store: Store, span: Span): AsyncGenerator<string> {
  const format = {
    columns: CSV_COLUMNS,
    record_delimiter: "windows",
    quoted_match: /[\r\n;]/,
    escape_formulas: true,
  };
  // The BOM is what makes a spreadsheet read it as UTF-8.
  yield stringify([], { ...format, header: true, bom: true });
  let after: { at: Date; id: string } | undefined;
  do {
    const rows = await readAirings(store, span, "asc", after, CSV_BATCH);
    const records = rows.map((row) => {
      const airing = presentAiring(row, store.zone);
      return {
        ...airing,
        date: airing.started_at.slice(0, 10),
        time: airing.started_at.slice(11, 19),
      };
    });
    yield stringify(records, format);
    const last = rows[CSV_BATCH - 1];
    after = last && { at: last.startedAt, id: last.id };
  } while (after);
}

export const alertOut = z.object({
  id: z.int().nullable(),
  kind: z.string().describe(`One of ${ALERT_KINDS.join(", ")}`),
  state: z.enum(["raised", "recovered"]),
  message: z.string(),
  raised_at: instantOut,
  recovered_at: instantOut.nullable(),
});

export const historyOperations = [
  operation({
    name: "occurrences.list",
    method: "GET",
    path: "/occurrences",
    summary: "Lists the rings that are planned or past, with what became of each",
    need: "viewer",
    input: z.object({
      alarm_id: idField.optional(),
      state: z.enum(OccurrenceState).optional(),
      ...spanFields,
      order: orderField,
      ...pageFields,
    }),
    output: pageOf(occurrenceOut),
    async run({ alarm_id, state, order, limit, cursor, ...span }, { station: { db, zone } }) {
      const after = timeCursor(cursor, /^\d+$/);
      const [from, beyond] = onwards(order);
      const rest = after && {
        at: { [from]: after.at },
        OR: [{ at: { [beyond]: after.at } }, { id: { [beyond]: idCursor(after.id) } }],
      };
      const rows = await db.occurrence.findMany({
        where: { alarmId: alarm_id, state, at: spanFilter(span, zone), AND: rest },
        orderBy: [{ at: order }, { id: order }],
        take: limit + 1,
      });
      return toPage(
        rows,
        limit,
        ({ at, id }) => `${+at}_${id}`,
        (row) => presentOccurrence(row, zone),
      );
    },
  }),
  operation({
    name: "occurrences.get",
    method: "GET",
    path: "/occurrences/:id",
    summary: "Gives one occurrence",
    need: "viewer",
    input: z.object({ id: idField }),
    output: occurrenceOut,
    async run({ id }, { station: { db, zone } }) {
      const occurrence = await db.occurrence.findUnique({ where: { id } });
      if (!occurrence) throw new NotFound(`there is no occurrence ${id}`);
      return presentOccurrence(occurrence, zone);
    },
  }),
  operation({
    name: "history.list",
    method: "GET",
    path: "/history",
    summary: "The as-run log: every song that MPD played",
    need: "viewer",
    input: z.object({ ...spanFields, order: orderField, ...pageFields }),
    output: pageOf(airingOut),
    async run({ order, limit, cursor, ...span }, { station }) {
      const rows = await readAirings(station, span, order, timeCursor(cursor, UUID), limit + 1);
      return toPage(
        rows,
        limit,
        ({ startedAt, id }) => `${+startedAt}_${id}`,
        (row) => presentAiring(row, station.zone),
      );
    },
  }),
  httpOperation({
    name: "history.csv",
    method: "GET",
    path: "/history.csv",
    summary: "The as-run log for a spreadsheet or a royalty report",
    need: "viewer",
    input: z.object(spanFields),
    gives: "text/csv",
    async respond(span, { station }, _request, response) {
      response.attachment("history.csv");
      await pipeline(Readable.from(csvChunks(station, span), { highWaterMark: 1 }), response);
    },
  }),
  operation({
    name: "alerts.list",
    method: "GET",
    path: "/alerts",
    summary: "Lists incidents, the latest first",
    need: "viewer",
    input: z.object({ state: alertOut.shape.state.optional(), ...pageFields }),
    output: pageOf(alertOut),
    async run({ state, limit, cursor }, { station: { db, zone } }) {
      const recoveredAt = state && (state === "raised" ? null : { not: null });
      const where = { id: { lt: idCursor(cursor) }, recoveredAt };
      const rows = await db.alert.findMany({ where, orderBy: { id: "desc" }, take: limit + 1 });
      return toPage(
        rows,
        limit,
        ({ id }) => id,
        (alert) => presentAlert(alert, zone),
      );
    },
  }),
];
