// The index's rows for one folder tree. Paths here are Latin-1 text, one character for each byte.

import { batches } from "../../../shared/batches.js";
import type { Database } from "../../../shared/database/database.js";
import { Stage } from "./track.js";

const PAGE_SIZE = 400;
/** Deleted files leave empty slots. When fewer than this share are filled, the rest close up. */
const MIN_FILLED = 0.8;

export interface StampedRow {
  id: number;
  stamp: string;
}

export interface NewFile {
  folder: StampedRow;
  path: Buffer;
  stamp: string;
}

/** Its row gets its id when it is added. */
export interface NewFolder {
  row: StampedRow;
  path: Buffer;
}

type PathRow = StampedRow & { path: Uint8Array };

async function byPath(page: (afterId: number) => Promise<PathRow[]>) {
  const found = new Map<string, StampedRow>();
  for (let afterId = 0; ; ) {
    const rows = await page(afterId);
    for (const { id, stamp, path } of rows) {
      found.set(Buffer.from(path).toString("latin1"), { id, stamp });
      afterId = id;
    }
    if (rows.length < PAGE_SIZE) return found;
  }
}

const PAGE = {
  select: { id: true, path: true, stamp: true },
  orderBy: { id: "asc" },
  take: PAGE_SIZE,
} as const;

export class FileRows {
  constructor(
    private readonly db: Database,
    private readonly libraryId: number,
  ) {}

  folders(): Promise<Map<string, StampedRow>> {
    const { db, libraryId } = this;
    return byPath((gt) => db.libraryFolder.findMany({ ...PAGE, where: { libraryId, id: { gt } } }));
  }

  filesIn(folderId: number): Promise<Map<string, StampedRow>> {
    const { db } = this;
    return byPath((gt) => db.libraryTrack.findMany({ ...PAGE, where: { folderId, id: { gt } } }));
  }

  /** Some of the files that cannot air. */
  async badFiles(limit: number): Promise<(StampedRow & { path: Buffer })[]> {
    const rows = await this.db.$queryRaw<PathRow[]>`
      SELECT id, path, stamp FROM library_tracks
      WHERE library_id = ${this.libraryId} AND stage = ${Stage.bad} ORDER BY random() LIMIT ${limit}`;
    return rows.map((row) => ({ ...row, path: Buffer.from(row.path) }));
  }

  async addFolders(folders: readonly NewFolder[]): Promise<void> {
    for (const batch of batches(folders, PAGE_SIZE)) {
      const rows = new Map(batch.map(({ path, row }) => [path.toString("hex"), row]));
      const added = await this.db.$queryRaw<{ id: number; hex: string }[]>`
        INSERT INTO library_folders (library_id, path, stamp)
        SELECT ${this.libraryId}, decode(hex, 'hex'), ''
        FROM json_array_elements_text(${JSON.stringify([...rows.keys()])}::json) hex
        RETURNING id, encode(path, 'hex') AS hex`;
      for (const { id, hex } of added) Object.assign(rows.get(hex) ?? {}, { id });
    }
  }

  async addFiles(files: readonly NewFile[]): Promise<void> {
    const { db, libraryId } = this;
    for (const batch of batches(files, PAGE_SIZE)) {
      const rows = batch.map(({ folder, path, stamp }) => [folder.id, path.toString("hex"), stamp]);
      await db.$executeRaw`
        WITH library AS (
          UPDATE libraries SET span = span + ${rows.length}, size = size + ${rows.length}
          WHERE id = ${libraryId} RETURNING id, span
        )
        INSERT INTO library_tracks (library_id, folder_id, path, stamp, slot)
        SELECT id, (file ->> 0)::int, decode(file ->> 1, 'hex'), file ->> 2, span - number
        FROM library, json_array_elements(${JSON.stringify(rows)}::json) WITH ORDINALITY f(file, number)`;
    }
  }

  /** All that was known of these files is out of date. */
  async renewFiles(files: readonly StampedRow[]): Promise<void> {
    for (const batch of batches(files, PAGE_SIZE)) {
      await this.db.$executeRaw`
        UPDATE library_tracks t SET stamp = f.stamp, stage = ${Stage.listed}, problem = NULL,
          duration_seconds = NULL, sound_seconds = NULL
        FROM json_to_recordset(${JSON.stringify(batch)}::json) f(id int, stamp text) WHERE t.id = f.id`;
    }
  }

  async stampFolders(folders: readonly StampedRow[]): Promise<void> {
    for (const batch of batches(folders, PAGE_SIZE)) {
      await this.db.$executeRaw`
        UPDATE library_folders t SET stamp = f.stamp
        FROM json_to_recordset(${JSON.stringify(batch)}::json) f(id int, stamp text) WHERE t.id = f.id`;
    }
  }

  async remove(what: "files" | "folders", rows: Iterable<StampedRow>): Promise<void> {
    for (const batch of batches(rows, PAGE_SIZE)) {
      const where = { id: { in: batch.map(({ id }) => id) } };
      if (what === "files") await this.db.libraryTrack.deleteMany({ where });
      else await this.db.libraryFolder.deleteMany({ where });
    }
  }

  /** Counts the files, and lets picks rely on the index. */
  async finish(): Promise<void> {
    const { db, libraryId } = this;
    const size = await db.libraryTrack.count({ where: { libraryId } });
    const data = { size, listed: true };
    const { span } = await db.library.update({ where: { id: libraryId }, data });
    if (size >= span * MIN_FILLED) return;
    await db.$executeRaw`
      WITH library AS (UPDATE libraries SET span = ${size} WHERE id = ${libraryId})
      UPDATE library_tracks t SET slot = numbered.slot
      FROM (SELECT id, row_number() OVER (ORDER BY slot) - 1 AS slot FROM library_tracks
        WHERE library_id = ${libraryId}) numbered
      WHERE t.id = numbered.id AND t.slot <> numbered.slot`;
  }
}
