// Finds audio on the disk. Paths are bytes, because a file's name need not be UTF-8.

import { type Dirent, type Stats, stat as statThen } from "node:fs";
import { opendir, readdir, stat } from "node:fs/promises";
import { AUDIO_NAME } from "../../../shared/items/audio-formats.js";

/** The size of a folder with a thousand entries or so. */
const LARGE_FOLDER_BYTES = 64 * 1024;

export interface Listing {
  files: Buffer[];
  folders: Buffer[];
  /** Those of `folders` that are reached through a symbolic link. */
  links: Set<Buffer>;
}

/** Reading a very large folder at once would hold up everything else in the process. */
async function* entriesOf(folder: Buffer, { size }: Stats): AsyncGenerator<Dirent<Buffer>[]> {
  if (size <= LARGE_FOLDER_BYTES) {
    return yield await readdir(folder, { withFileTypes: true, encoding: "buffer" });
  }
  // Node's types do not know that `opendir` takes this encoding too.
  const options = { encoding: "buffer" as BufferEncoding, bufferSize: 256 };
  for await (const entry of await opendir(folder, options))
    yield [entry as unknown as Dirent<Buffer>];
}

/** The audio files and the folders directly inside a folder, without the hidden ones. */
export async function listFolder(folder: Buffer, stats: Stats): Promise<Listing> {
  const listing: Listing = { files: [], folders: [], links: new Set() };
  const parent = folder.toString("latin1").replace(/\/?$/, "/");
  for await (const entries of entriesOf(folder, stats)) {
    for (const entry of entries) {
      // As Latin-1, each byte of a name is one character, so nothing is lost.
      const name = entry.name.toString("latin1");
      if (name.startsWith(".") || (entry.isFile() && !AUDIO_NAME.test(name))) continue;
      const path = Buffer.from(parent + name, "latin1");
      const target = entry.isSymbolicLink() ? await stat(path).catch(() => undefined) : entry;
      if (target?.isFile() && AUDIO_NAME.test(name)) listing.files.push(path);
      if (!target?.isDirectory()) continue;
      listing.folders.push(path);
      if (target !== entry) listing.links.add(path);
    }
  }
  return listing;
}

/** Undefined stands for a path that cannot be read. */
export function statEach(paths: readonly Buffer[]): Promise<(Stats | undefined)[]> {
  return new Promise((resolve) => {
    const results: (Stats | undefined)[] = [];
    let left = paths.length;
    if (left === 0) resolve(results);
    for (const [index, path] of paths.entries()) {
      statThen(path, (error, stats) => {
        results[index] = error ? undefined : stats;
        if (--left === 0) resolve(results);
      });
    }
  });
}

/** The same for every path that leads to one folder. */
export function identityOf({ dev, ino }: Stats): string {
  return `${dev}:${ino}`;
}

/** Changes when the file does. */
export function stampOf({ size, mtimeMs, ctimeMs }: Stats): string {
  return `${size}:${Math.round(mtimeMs)}:${Math.round(ctimeMs)}`;
}

/**
 * Yields the audio files of each folder from `root` down, once however many links lead to it. It
 * throws if `root` cannot be read, and passes over other folders that cannot. A root that is a file
 * yields itself.
 */
export async function* walkAudio(
  root: string,
  signal: AbortSignal,
  order = (folders: Buffer[]): Buffer[] => folders,
): AsyncGenerator<Buffer[]> {
  const top = Buffer.from(root);
  if ((await stat(top)).isFile()) return yield [top];
  const seen = new Set<string>();
  const direct: Buffer[] = [top];
  const linked: Buffer[] = [];
  // Links come last, so that a folder is known by its own path if it has one.
  for (let folder = direct.pop(); folder; folder = direct.pop() ?? linked.pop()) {
    signal.throwIfAborted();
    let listing: Listing;
    try {
      const stats = await stat(folder);
      const identity = identityOf(stats);
      if (seen.has(identity)) continue;
      seen.add(identity);
      listing = await listFolder(folder, stats);
    } catch (error) {
      if (folder === top) throw error;
      continue;
    }
    for (const inner of order(listing.folders))
      (listing.links.has(inner) ? linked : direct).push(inner);
    yield listing.files;
  }
}
