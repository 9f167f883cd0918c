import type { Queryable } from "../../../shared/database/database.js";
import type { Library } from "../../../shared/database/generated/client.js";
import { firstValue, type Song } from "../../../shared/mpd/replies.js";
import type { Store } from "../../../shared/station/station.js";
import { hasDatabase, listSongs } from "./mpd-songs.js";
import { Stage } from "./track.js";

/** Mopidy does not say when its library changes, so it is listed again after a rest this long. */
const REST = { leastMs: 30_000, timesTheListing: 100 };
/** New rows wait under this slot, where no pick reaches them, until all are there. */
const UNPLACED = -1;

async function addSongs(db: Queryable, libraryId: number, songs: Song[]): Promise<void> {
  await db.$executeRaw`
    INSERT INTO library_tracks (library_id, path, slot, stage, artist, title, album, duration_seconds)
    SELECT ${libraryId}, convert_to(uri, 'UTF8'), ${UNPLACED}, ${Stage.measured}, artist, title, album,
      "durationSeconds"
    FROM json_to_recordset(${JSON.stringify(songs)}::json)
      song(uri text, artist text, title text, album text, "durationSeconds" float8)`;
}

/** Each artist gets one slot, shared among their songs. A song with no artist gets its own. */
async function replaceSongs(db: Queryable, libraryId: number, stamp: string): Promise<void> {
  await db.$executeRaw`
    WITH old AS (
      DELETE FROM library_tracks WHERE library_id = ${libraryId} AND slot >= 0
    ), songs AS (
      SELECT id, coalesce(lower(artist), chr(10) || id) COLLATE "C" AS artist FROM library_tracks
      WHERE library_id = ${libraryId} AND slot < 0
    ), placed AS (
      SELECT id, dense_rank() OVER (ORDER BY artist) - 1
        + (row_number() OVER (PARTITION BY artist ORDER BY id) - 1)::float8
          / count(*) OVER (PARTITION BY artist) AS slot
      FROM songs
    ), moved AS (
      UPDATE library_tracks t SET slot = placed.slot FROM placed WHERE t.id = placed.id
    )
    UPDATE libraries SET listed = true, stamp = ${stamp}, size = (SELECT count(*) FROM placed),
      span = (SELECT coalesce(floor(max(slot)) + 1, 0) FROM placed)
    WHERE id = ${libraryId}`;
}

/** Keeps the index of a part of MPD's database up to date. */
export class MpdScanner {
  #restUntilMs = 0;

  constructor(private readonly store: Pick<Store, "db" | "mpd">) {}

  /** Returns whether the index changed. While MPD is away, it is left as it is. */
  async scan({ id, root, stamp: listedStamp }: Library, signal: AbortSignal): Promise<boolean> {
    const { db } = this.store;
    const mpd = await this.store.mpd.get().catch(() => undefined);
    if (!mpd) return false;
    const stats = await mpd.send("stats");
    const stamp = ["db_update", "songs", "db_playtime"].map((key) => firstValue(stats, key)).join();
    const startedMs = performance.now();
    if (hasDatabase(mpd) ? stamp === listedStamp : startedMs < this.#restUntilMs) return false;

    await db.libraryTrack.deleteMany({ where: { libraryId: id, slot: UNPLACED } });
    for await (const songs of listSongs(mpd, root, signal)) {
      if (songs.length > 0) await addSongs(db, id, songs);
    }
    await replaceSongs(db, id, stamp);
    const tookMs = performance.now() - startedMs;
    this.#restUntilMs = startedMs + Math.max(REST.leastMs, tookMs * REST.timesTheListing);
    return true;
  }
}
