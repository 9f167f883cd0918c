// The rotation history that all workers share. A pick costs one query to read it and one to claim.
import type { Database } from "../../../shared/database/database.js";
import type { AudioContext } from "../../../shared/kinds/audio-context.js";
import {
  type RotationRules,
  rulesInForce,
  storedRotation,
} from "../../../shared/programme/rotation-rules.js";
import { History, type Play, type SongNames } from "./history.js";
import type { PlayLog } from "./play-log.js";

/** Long enough for a pick to reach the occurrence or MPD's queue, where it is then found. */
const CLAIM_MS = 60_000;
const HANDED_OVER_MS = 10_000;
/** Holds the claims of filler that the player has been given. */
const HANDED_OVER = "filler";

export interface Claimant extends Pick<AudioContext, "settings" | "clock" | "purpose"> {
  db: Database;
  /** Its own claims do not count against it, so that a retry picks the same again. */
  holder: string;
  occurrenceId?: number;
  /** The filler is told what stays queued. Other filler is about to be replaced, and is ignored. */
  isFiller?: boolean;
}

type Row = [origin: string, artist: string | null, title: string | null, atMs: number];
type Page = [stored: Partial<RotationRules>, lastTurn: number, rows: Row[] | null];

async function readPage(
  claimant: Claimant,
  songs: readonly SongNames[],
  atMs: number,
): Promise<Page> {
  const { db, settings, clock, holder, occurrenceId = 0, isFiller = false } = claimant;
  const defaults = JSON.stringify(rulesInForce(settings, {}));
  const origins = JSON.stringify(songs.map(({ origin }) => origin));
  const [at, now] = [new Date(atMs), new Date(clock.now())];
  const [page] = await db.$prepared("rotation_history")<{ json: string }>`
    WITH stored AS (
      SELECT coalesce((SELECT value FROM station_values WHERE name = ${storedRotation.name}), '{}') AS rules
    ), reach AS (
      SELECT track_window * interval '1 s' AS track,
        greatest(artist_separation, title_separation) * interval '1 s' AS names
      FROM stored, jsonb_to_record(${defaults}::jsonb || rules)
        AS r(track_window float8, artist_separation float8, title_separation float8)
    ), coming AS (
      SELECT entry -> 'item' AS item,
        coalesce((SELECT at FROM occurrences WHERE id = occurrence_id), ${now}::timestamptz) AS at
      FROM queue_entries WHERE occurrence_id IS NOT NULL OR NOT ${isFiller}
      UNION ALL
      SELECT jsonb_array_elements(items), at FROM occurrences
      WHERE state IN ('preparing', 'ready') AND id <> ${occurrenceId}
        AND at < ${at}::timestamptz + (SELECT greatest(track, names) FROM reach)
      UNION ALL
      SELECT play, to_timestamp((play -> 'atMs')::float8 / 1000)
      FROM claims, jsonb_array_elements(plays) play
      WHERE expires_at > ${now} AND holder NOT IN (${holder}, ${isFiller ? HANDED_OVER : holder})
    ), plays AS (
      SELECT origin, artist, title, max(started_at) AS at FROM airings
      WHERE started_at > ${at}::timestamptz - (SELECT greatest(track, names) FROM reach)
        AND (started_at > ${at}::timestamptz - (SELECT names FROM reach)
          OR origin IN (SELECT json_array_elements_text(${origins}::json)))
      GROUP BY origin, artist, title
      UNION ALL
      SELECT item ->> 'origin', item ->> 'artist', item ->> 'title', at FROM coming
    )
    SELECT json_build_array(rules, (SELECT coalesce(max(turn), 0) FROM claims), (
      SELECT json_agg(json_build_array(origin, artist, title, extract(epoch FROM at) * 1000))
      FROM plays WHERE origin IS NOT NULL
    ))::text AS json FROM stored`;
  return JSON.parse(page?.json ?? "");
}

/** A claim that a crash loses does no harm, so the commit does not wait for the disk. */
async function claimTurn(claimant: Claimant, turn: number, plays: Play[]): Promise<boolean> {
  const { db, clock, holder } = claimant;
  const neededFromMs = claimant.isFiller ? 0 : (plays[0]?.atMs ?? 0);
  const expiresAt = new Date(Math.max(clock.now(), neededFromMs) + CLAIM_MS);
  const inserted = await db.$prepared("claim_turn")`
    WITH expired AS (
      DELETE FROM claims WHERE turn IN (
        SELECT turn FROM claims WHERE expires_at < ${new Date(clock.now())} AND turn < ${turn - 1}
        FOR UPDATE SKIP LOCKED)
    )
    INSERT INTO claims (turn, holder, plays, expires_at)
    SELECT ${turn}, ${holder}, ${JSON.stringify(plays)}::jsonb, ${expiresAt}
    FROM set_config('synchronous_commit', 'off', true)
    ON CONFLICT DO NOTHING RETURNING turn`;
  return inserted.length > 0;
}

export function storedPlayLog(claimant: Claimant): PlayLog {
  return {
    async read(songs, atMs) {
      const [stored, lastTurn, rows] = await readPage(claimant, songs, atMs);
      const history = new History();
      for (const [origin, artist, title, playedAtMs] of rows ?? []) {
        history.add({ origin, artist: artist ?? "", title: title ?? "", atMs: playedAtMs });
      }
      return {
        rules: rulesInForce(claimant.settings, stored),
        history,
        claim: async (plays) =>
          claimant.purpose !== "air" || claimTurn(claimant, lastTurn + 1, plays),
      };
    },
  };
}

/** The filler's tracks go to the player now, which queues them or drops them within moments. */
export async function handOverClaims({ db, clock, holder }: Claimant): Promise<void> {
  const data = { holder: HANDED_OVER, expiresAt: new Date(clock.now() + HANDED_OVER_MS) };
  await db.claim.updateMany({ where: { holder }, data });
}

export async function airedSince(db: Database, fromMs: number, toMs: number): Promise<Play[]> {
  const rows = await db.airing.findMany({
    where: { startedAt: { gt: new Date(fromMs), lte: new Date(toMs) } },
    select: { origin: true, artist: true, title: true, startedAt: true },
  });
  return rows.map(({ origin, artist, title, startedAt }) => ({
    origin,
    artist: artist ?? undefined,
    title: title ?? undefined,
    atMs: startedAt.getTime(),
  }));
}
