import type { Database, Queryable } from "../../../shared/database/database.js";
import type { OpenOccurrence } from "../decisions/admission.js";

/** The occurrences that ring by `untilMs` and have not entered MPD, as of one instant. */
export function readOpenOccurrences(db: Database, untilMs: number): Promise<OpenOccurrence[]> {
  return db.$prepared("open_occurrences")<OpenOccurrence>`
    SELECT id, revision, alarm_id AS "alarmId", nick, rules, items, state = 'ready' AS ready,
      (extract(epoch FROM at) * 1000)::float8 AS "ringAtMs",
      (SELECT (extract(epoch FROM min(later.at)) * 1000)::float8 FROM occurrences later
       WHERE later.alarm_id = o.alarm_id AND later.at > o.at AND later.state <> 'cancelled'
      ) AS "laterRingAtMs",
      EXISTS (SELECT FROM preparations WHERE occurrence_id = id AND due_at IS NOT NULL) AS pending,
      ARRAY(SELECT unnest(problems) FROM preparations WHERE occurrence_id = id ORDER BY position) AS problems
    FROM occurrences o
    WHERE state IN ('planned', 'preparing', 'ready') AND at <= ${new Date(untilMs)}
    ORDER BY at, id`;
}

/** Sends the actions that yielded audio back to the workers. */
export async function prepareAgain(
  db: Queryable,
  occurrenceId: number,
  nowMs: number,
): Promise<void> {
  await db.$executeRaw`
    WITH occurrence AS (
      UPDATE occurrences SET state = 'preparing', items = '[]'
      WHERE id = ${occurrenceId} AND state IN ('preparing', 'ready') RETURNING id
    )
    UPDATE preparations SET round = round + 1, due_at = ${new Date(nowMs)}, done = false, items = '[]'
    FROM occurrence WHERE occurrence_id = occurrence.id AND items <> '[]'
    RETURNING pg_notify('rigira_' || current_schema(), '{"type":"schedule"}')::text`;
}

/** The first ring after `nowMs` of an event that cuts in, planned or not. */
export async function nextCutInMs(db: Queryable, nowMs: number): Promise<number | undefined> {
  const now = new Date(nowMs);
  const [row] = await db.$queryRaw<{ at: Date | null }[]>`
    SELECT least(
      (SELECT min(next_ring_at) FROM alarms WHERE cuts_in AND next_ring_at > ${now}),
      (SELECT min(at) FROM occurrences WHERE state IN ('planned', 'preparing', 'ready')
        AND at > ${now} AND rules->>'timing' <> 'next')) AS at`;
  return row?.at?.getTime();
}
