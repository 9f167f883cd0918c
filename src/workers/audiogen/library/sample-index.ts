// Draws random tracks from the index in PostgreSQL. It costs what it draws, not what there is.
import type { Database } from "../../../shared/database/database.js";
import type { LibraryPlace } from "../../../shared/kinds/kinds.js";
import type { Random } from "../../../shared/random.js";
import { draw, groupBy } from "./draw.js";
import { originOfPath, type Track } from "./track.js";

type Maybe<T> = T | null;
type Row = [
  id: number,
  slot: number,
  hexPath: string,
  stage: number,
  artist: Maybe<string>,
  title: Maybe<string>,
  album: Maybe<string>,
  durationSeconds: Maybe<number>,
  soundSeconds: Maybe<number>,
];

export interface IndexSample {
  tracks: Track[];
  total: number;
  listed: boolean;
  usedAtMs: number;
}

export interface SampleRequest {
  place: LibraryPlace;
  size: number;
  /** Whether lengths are wanted without the silent ends. */
  trimmed: boolean;
  random: Random;
}

function trackOf(row: Row, { place, trimmed }: SampleRequest): Track {
  const [id, , hexPath, stage, artist, title, album, durationSeconds, soundSeconds] = row;
  const path = Buffer.from(hexPath, "hex");
  return {
    type: place.type,
    path,
    origin: originOfPath(path),
    id,
    stage,
    artist: artist ?? undefined,
    title: title ?? undefined,
    album: album ?? undefined,
    durationSeconds: (trimmed ? soundSeconds : null) ?? durationSeconds ?? undefined,
  };
}

/** A library of `size` tracks or fewer comes whole. Undefined for one that is not in the index. */
export async function sampleIndex(
  db: Database,
  request: SampleRequest,
): Promise<IndexSample | undefined> {
  const { place, size, random } = request;
  const points = `{${Array.from({ length: size }, random)}}`;
  // The rows come as one JSON text, which is several times cheaper to read than a result set.
  const [found] = await db.$prepared("sample_index")<{ json: string }>`
    SELECT json_build_array(l.size, l.listed, extract(epoch FROM l.used_at) * 1000, (
      SELECT json_agg(json_build_array(id, slot, encode(path, 'hex'), stage, artist, title, album,
        duration_seconds, sound_seconds))
      FROM (
        (SELECT * FROM library_tracks
         WHERE l.size <= ${size} AND library_id = l.id AND slot >= 0 ORDER BY slot)
        UNION ALL
        SELECT hit.* FROM unnest(${points}::text::float8[]) point, LATERAL (
          SELECT * FROM library_tracks
          WHERE library_id = l.id AND slot <= point * l.span AND slot >= floor(point * l.span)
          ORDER BY slot DESC LIMIT 1
        ) hit WHERE l.size > ${size}
      ) drawn WHERE l.listed AND problem IS NULL
    ))::text AS json
    FROM libraries l WHERE type = ${place.type} AND root = ${place.root}`;
  if (!found) return undefined;
  const [total, listed, usedAtMs, rows]: [number, boolean, number, Maybe<Row[]>] = JSON.parse(
    found.json,
  );
  const unique = [...new Map(rows?.map((row) => [row[0], row])).values()];
  const bySlot = (): Row[][] => groupBy(unique, ([, slot]) => Math.floor(slot));
  const ordered = total <= size ? draw(bySlot(), size, random) : unique;
  return {
    tracks: ordered.map((row) => trackOf(row, request)),
    total: total <= size ? ordered.length : total,
    listed,
    usedAtMs,
  };
}

/** Has the indexer take up a library, or keep it. */
export async function markUsed(db: Database, place: LibraryPlace, nowMs: number): Promise<void> {
  await db.$executeRaw`
    INSERT INTO libraries (type, root, used_at) VALUES (${place.type}, ${place.root}, ${new Date(nowMs)})
    ON CONFLICT (type, root) DO UPDATE SET used_at = excluded.used_at`;
}
