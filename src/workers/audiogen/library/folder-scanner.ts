import { randomUUID } from "node:crypto";
import type { Stats } from "node:fs";
import { batches } from "../../../shared/batches.js";
import type { Library } from "../../../shared/database/generated/client.js";
import type { Store } from "../../../shared/station/station.js";
import { FileRows, type NewFile, type NewFolder, type StampedRow } from "./file-rows.js";
import { identityOf, listFolder, stampOf, statEach } from "./folders.js";

const STATS_AT_ONCE = 64;
const FILES_PER_WRITE = 400;
/** A file that is rewritten in place leaves its folder's time alone, so folders also take turns. */
const TURNS_PER_PASS = 10;
/** On average. After a larger folder, the next passes go without turns. */
const FILES_IN_TURNS_PER_PASS = 100;
const BAD_FILES_PER_PASS = 100;
/** Some file systems keep times to two seconds, so a folder this fresh may change unseen. */
const COARSEST_TIME_MS = 2000;
const LIST_AGAIN = "";

interface Visit {
  path: Buffer;
  stats: Stats;
}

/** What one pass has found so far. */
interface Pass {
  library: Library;
  signal: AbortSignal;
  seen: Set<string>;
  direct: Buffer[];
  linked: Buffer[];
  newFolders: NewFolder[];
  newFiles: NewFile[];
  stamped: StampedRow[];
  changed: boolean;
}

function folderStamp({ ino, mtimeMs, ctimeMs }: Stats): string {
  return `${ino}:${Math.round(Math.max(mtimeMs, ctimeMs))}`;
}

function ageMs({ mtimeMs }: Stats): number {
  return Math.abs(Date.now() - mtimeMs);
}

/**
 * Keeps the index of one folder tree up to date. A pass costs one `stat` a folder, and lists only
 * those that changed. That works on network file systems too, where nothing can be watched.
 */
export class FolderScanner {
  readonly #rows: FileRows;
  #folders = new Map<string, StampedRow>();
  /** The library's stamp when `#folders` was right. Another worker's changes give it a new one. */
  #stamp: string | null | undefined;
  #turn = Math.floor(Math.random() * 2 ** 30);
  #filesOwed = 0;

  constructor(
    private readonly store: Pick<Store, "db" | "settings">,
    libraryId: number,
  ) {
    this.#rows = new FileRows(store.db, libraryId);
  }

  /** Returns whether the index changed. A root that this host lacks is left as it is. */
  async scan(library: Library, signal: AbortSignal): Promise<boolean> {
    const root = Buffer.from(library.root);
    if (!(await statEach([root]))[0]?.isDirectory()) return false;
    if (library.stamp !== this.#stamp) this.#folders = await this.#rows.folders();
    this.#stamp = undefined;
    const pass: Pass = {
      library,
      signal,
      seen: new Set(),
      direct: [root],
      linked: [],
      newFolders: [],
      newFiles: [],
      stamped: [],
      changed: false,
    };
    const { changed, inTurn } = await this.#checkKnownFolders(pass);
    for (const visit of changed) await this.#visit(pass, visit);
    for (const visit of inTurn) this.#filesOwed += await this.#visit(pass, visit);
    await this.#visitNewFolders(pass);
    await this.#checkBadFiles(pass);
    await this.#addNew(pass);
    // Stamps come last, so that a pass that is cut short is taken up again.
    await this.#rows.stampFolders(pass.stamped);
    if (pass.changed || !library.listed) await this.#rows.finish();
    this.#stamp = pass.library.stamp;
    return pass.changed;
  }

  async #addNew({ newFolders, newFiles }: Pass): Promise<void> {
    await this.#rows.addFolders(newFolders.splice(0));
    await this.#rows.addFiles(newFiles.splice(0));
  }

  async #willChange(pass: Pass): Promise<void> {
    if (pass.changed) return;
    pass.changed = true;
    const [where, data] = [{ id: pass.library.id }, { stamp: randomUUID() }];
    pass.library = await this.store.db.library.update({ where, data });
  }

  async #checkKnownFolders(pass: Pass): Promise<{ changed: Visit[]; inTurn: Visit[] }> {
    const [changed, inTurn, gone]: [Visit[], Visit[], StampedRow[]] = [[], [], []];
    const turns = Math.ceil(this.#folders.size / TURNS_PER_PASS);
    this.#filesOwed = Math.max(0, this.#filesOwed - FILES_IN_TURNS_PER_PASS);
    const turn = this.#filesOwed === 0 ? this.#turn++ % turns : undefined;
    let index = 0;
    for (const batch of batches(this.#folders, STATS_AT_ONCE)) {
      pass.signal.throwIfAborted();
      const paths = batch.map(([name]) => Buffer.from(name, "latin1"));
      const allStats = await statEach(paths);
      for (const [at, [name, row]] of batch.entries()) {
        const [path, stats] = [paths[at], allStats[at]];
        if (!path || !stats?.isDirectory() || pass.seen.has(identityOf(stats))) {
          gone.push(row);
          this.#folders.delete(name);
          continue;
        }
        pass.seen.add(identityOf(stats));
        const hasTurn = index++ % turns === turn;
        if (row.stamp !== folderStamp(stats)) changed.push({ path, stats });
        else if (hasTurn) inTurn.push({ path, stats });
      }
    }
    if (gone.length > 0) await this.#willChange(pass);
    await this.#rows.remove("folders", gone);
    return { changed, inTurn };
  }

  /** Links come last, so that a folder is known by its own path if it has one. */
  async #visitNewFolders(pass: Pass): Promise<void> {
    const { direct, linked, seen } = pass;
    for (let path = direct.pop() ?? linked.pop(); path; path = direct.pop() ?? linked.pop()) {
      if (this.#folders.has(path.toString("latin1"))) continue;
      const [stats] = await statEach([path]);
      if (!stats || seen.has(identityOf(stats))) continue;
      seen.add(identityOf(stats));
      await this.#visit(pass, { path, stats });
    }
  }

  /** Returns how many files the folder has. */
  async #visit(pass: Pass, { path, stats }: Visit): Promise<number> {
    pass.signal.throwIfAborted();
    const listing = await listFolder(path, stats).catch(() => undefined);
    for (const inner of listing?.folders ?? []) {
      (listing?.links.has(inner) ? pass.linked : pass.direct).push(inner);
    }
    const name = path.toString("latin1");
    let folder = this.#folders.get(name);
    const known = folder ? await this.#rows.filesIn(folder.id) : new Map<string, StampedRow>();
    if (!folder) {
      await this.#willChange(pass);
      folder = { id: 0, stamp: LIST_AGAIN };
      pass.newFolders.push({ row: folder, path });
      this.#folders.set(name, folder);
    }
    const settled = await this.#compareFiles(pass, folder, listing?.files ?? [], known);
    const isFinal = listing && settled && ageMs(stats) > COARSEST_TIME_MS;
    const stamp = isFinal ? folderStamp(stats) : LIST_AGAIN;
    if (stamp !== folder.stamp) pass.stamped.push(Object.assign(folder, { stamp }));
    return listing?.files.length ?? 0;
  }

  /** False if a file is still being written. A new one then waits for a later pass. */
  async #compareFiles(
    pass: Pass,
    folder: StampedRow,
    files: Buffer[],
    known: Map<string, StampedRow>,
  ) {
    const renewed: StampedRow[] = [];
    let settled = true;
    for (const batch of batches(files, STATS_AT_ONCE)) {
      pass.signal.throwIfAborted();
      for (const [at, stats] of (await statEach(batch)).entries()) {
        const path = batch[at];
        if (!path || !stats) continue;
        const [name, stamp] = [path.toString("latin1"), stampOf(stats)];
        const row = known.get(name);
        known.delete(name);
        const isFresh = ageMs(stats) < this.store.settings.UPLOAD_QUIET_SECS * 1000;
        settled &&= !isFresh;
        if (row && row.stamp !== stamp) renewed.push({ id: row.id, stamp });
        if (!row && !(isFresh && pass.library.listed)) pass.newFiles.push({ folder, path, stamp });
      }
      if (pass.newFiles.length > 0) await this.#willChange(pass);
      if (pass.newFiles.length >= FILES_PER_WRITE) await this.#addNew(pass);
    }
    if (renewed.length + known.size > 0) await this.#willChange(pass);
    await this.#rows.renewFiles(renewed);
    await this.#rows.remove("files", known.values());
    return settled;
  }

  async #checkBadFiles(pass: Pass): Promise<void> {
    const files = await this.#rows.badFiles(BAD_FILES_PER_PASS);
    const allStats = await statEach(files.map(({ path }) => path));
    const renewed = files.flatMap(({ id, stamp }, at) => {
      const stats = allStats[at];
      return stats && stampOf(stats) !== stamp ? [{ id, stamp: stampOf(stats) }] : [];
    });
    if (renewed.length > 0) await this.#willChange(pass);
    await this.#rows.renewFiles(renewed);
  }
}
