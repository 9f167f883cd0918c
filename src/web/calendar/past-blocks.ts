// Both queries read only the span's part of the index on `at`, however long the history is.
import type { OccurrenceState } from "../../shared/database/generated/enums.js";
import type { Store } from "../../shared/station/station.js";
import { type Block, SAMPLE_RINGS, type Span } from "./block.js";

const BATCH = 400;

interface Row {
  id: number;
  alarmId: number | null;
  nick: string | null;
  atMs: number;
  state: OccurrenceState;
  reason: string | null;
  airedAtMs: number | null;
  seconds: number | null;
}

/** The alarms that rang often in the span, also those that have since been changed or deleted. */
export async function frequentInPast({ db, settings }: Store, span: Span): Promise<number[]> {
  if (span.fromMs >= span.toMs) return [];
  const rows = await db.$queryRaw<{ id: number }[]>`
    SELECT alarm_id AS id FROM occurrences
    WHERE at >= ${new Date(span.fromMs)} AND at < ${new Date(span.toMs)} AND alarm_id IS NOT NULL
    GROUP BY alarm_id
    HAVING count(*) >= ${SAMPLE_RINGS} AND extract(epoch FROM max(at) - min(at))
      < ${settings.UI_CALENDAR_FREQUENCY_THRESHOLD}::float8 * (count(*) - 1)`;
  return rows.map(({ id }) => id);
}

/** What became of the span's rings. One that is over lasts as long as MPD played it. */
export async function pastBlocks(
  { db }: Store,
  span: Span,
  hiddenAlarmIds: number[],
  limit: number,
): Promise<Block[]> {
  const blocks: Block[] = [];
  let after = { atMs: span.fromMs, id: 0 };
  while (span.fromMs < span.toMs && blocks.length < limit) {
    const rows = await db.$queryRaw<Row[]>`
      SELECT o.id, o.alarm_id AS "alarmId", o.nick, o.state::text, o.reason,
        (extract(epoch FROM o.at) * 1000)::float8 AS "atMs",
        (extract(epoch FROM o.aired_at) * 1000)::float8 AS "airedAtMs",
        coalesce(
          (SELECT sum(played_seconds) FROM airings WHERE occurrence_id = o.id
            HAVING bool_and(played_seconds IS NOT NULL)),
          (SELECT sum((item->>'durationSeconds')::float8) FROM jsonb_array_elements(o.items) item)
        ) AS seconds
      FROM occurrences o
      WHERE (o.at, o.id) > (${new Date(after.atMs)}, ${after.id}) AND o.at < ${new Date(span.toMs)}
        AND (o.alarm_id IS NULL OR o.alarm_id <> ALL(${hiddenAlarmIds}::int[]))
      ORDER BY o.at, o.id LIMIT ${BATCH}`;
    for (const { alarmId, nick, atMs, seconds, state, reason, airedAtMs } of rows) {
      const outcome = { state, reason, airedAtMs: airedAtMs ?? undefined };
      blocks.push({ alarmId, nick, atMs, seconds: seconds ?? 0, guessed: false, outcome });
    }
    const last = rows[BATCH - 1];
    if (!last) break;
    after = last;
  }
  return blocks.slice(0, limit);
}
