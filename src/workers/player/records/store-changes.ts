import type { Database } from "../../../shared/database/database.js";
import type { Changes } from "./changes.js";

/**
 * Stores the changes in one statement, so that they are atomic and a frozen player holds no lock.
 * Without the lease `token`, only what aired is stored. Returns whether the token was good.
 */
export async function storeChanges(
  db: Database,
  token: number,
  changes: Changes,
): Promise<boolean> {
  const values = changes.values.map(([name, json]) => `{"name":"${name}","value":${json}}`);
  const [result] = await db.$prepared("store_changes")<{ held: boolean }>`
    WITH lease AS (
      SELECT FROM leases WHERE role = 'player' AND token = ${token} FOR SHARE
    ), entries AS (
      INSERT INTO queue_entries (key, occurrence_id, entry)
      SELECT entry->>'key', (entry->'event'->>'occurrenceId')::int, entry
      FROM lease, jsonb_array_elements(${`[${changes.entries.join()}]`}::jsonb) AS entry
      ON CONFLICT (key) DO UPDATE SET entry = excluded.entry
    ), removed AS (
      DELETE FROM queue_entries USING lease WHERE key = ANY(${changes.removedKeys}::text[])
    ), stored_values AS (
      INSERT INTO station_values (name, value)
      SELECT name, value
      FROM lease, jsonb_to_recordset(${`[${values.join()}]`}::jsonb) AS r(name text, value jsonb)
      ON CONFLICT (name) DO UPDATE SET value = excluded.value
      RETURNING name
    ), outcomes AS (
      UPDATE occurrences o SET state = r.state, reason = r.reason, items = coalesce(r.items, o.items),
        queued_at = coalesce(o.queued_at, to_timestamp(r.queued_at / 1000)),
        aired_at = coalesce(o.aired_at, to_timestamp(r.aired_at / 1000))
      FROM jsonb_to_recordset(${JSON.stringify(changes.outcomes)}::jsonb) AS r(id int, revision int,
        state occurrence_state, reason text, queued_at float8, aired_at float8, items jsonb)
      WHERE o.id = r.id AND (r.state = 'aired' OR EXISTS (SELECT FROM lease) AND CASE
        -- What has entered MPD has, even if an edit came at the same moment.
        WHEN r.queued_at IS NOT NULL THEN o.state <> 'aired'
        ELSE o.revision = r.revision AND o.state IN ('planned', 'preparing', 'ready') END)
    ), played AS (
      SELECT *, to_timestamp(started_at / 1000) AS at
      FROM jsonb_to_recordset(${JSON.stringify(changes.airings)}::jsonb) AS r(id uuid,
        started_at float8, played_seconds float8, origin text, title text, artist text, album text,
        isrc text, source text, occurrence_id int, event text, bookmark jsonb, doubtful boolean)
    ), logged AS (
      INSERT INTO airings (id, started_at, played_seconds, origin, title, artist, album, isrc,
        source, occurrence_id, event)
      SELECT id, at, played_seconds, origin, title, artist, album, isrc, source, occurrence_id, event
      FROM played WHERE NOT (doubtful AND EXISTS (
        SELECT FROM airings a WHERE a.id <> played.id
          AND (a.origin = played.origin OR played.source = 'operator')
          AND a.started_at BETWEEN played.at - interval '0.5 s' AND played.at + interval '0.5 s'))
      ON CONFLICT (id) DO UPDATE
        SET played_seconds = coalesce(excluded.played_seconds, airings.played_seconds)
      RETURNING id, xmax = 0 AS is_new
    ), marked AS (
      INSERT INTO bookmarks (scope, key, aired_at)
      SELECT bookmark->>'scope', bookmark->>'key', max(at) FROM played
      WHERE bookmark IS NOT NULL GROUP BY 1, 2
      ON CONFLICT (scope, key) DO UPDATE SET aired_at = greatest(excluded.aired_at, bookmarks.aired_at)
    ), notices AS (
      SELECT json_build_object('type', 'airing', 'id', id) AS notice FROM logged WHERE is_new
      UNION ALL
      SELECT json_build_object('type', 'value', 'name', name) FROM stored_values WHERE name = 'on_air'
    )
    SELECT EXISTS (SELECT FROM lease) AS held,
      (SELECT count(pg_notify('rigira_' || current_schema(), notice::text)) FROM notices) AS sent`;
  return result?.held ?? false;
}
