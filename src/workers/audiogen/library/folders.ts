// Finds audio on the disk. Paths are bytes, because a file's name need not be UTF-8.
import type { Stats } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { setImmediate as nextTurn } from "node:timers/promises";

const AUDIO_NAME = /\.(mp3|ogg|oga|opus|flac|wav|m4a|aac|aiff?)$/i;
const ENTRIES_PER_TURN = 1000;

export interface Listing {
  files: Buffer[];
  folders: Buffer[];
  /** Those of `folders` that are reached through a symbolic link. */
  links: Set<Buffer>;
}

/** The audio files and the folders directly inside a folder, without the hidden ones. */
export async function listFolder(folder: Buffer): Promise<Listing> {
  const listing: Listing = { files: [], folders: [], links: new Set() };
  const parent = folder.toString("latin1").replace(/\/?$/, "/");
  // As Latin-1, each byte of a name is one character, so nothing is lost.
  const entries = await readdir(folder, { withFileTypes: true, encoding: "latin1" }).catch(() =>
    // Where a file system reports no types, Node looks them up by a name that it cannot spell.
    readdir(folder, { withFileTypes: true, encoding: "buffer" }),
  );
  for (const [index, entry] of entries.entries()) {
    if (index % ENTRIES_PER_TURN === ENTRIES_PER_TURN - 1) await nextTurn();
    const name = typeof entry.name === "string" ? entry.name : entry.name.toString("latin1");
    if (name.startsWith(".") || (entry.isFile() && !AUDIO_NAME.test(name))) continue;
    const path = Buffer.from(parent + name, "latin1");
    const target = entry.isSymbolicLink() ? await stat(path).catch(() => undefined) : entry;
    if (target?.isFile() && AUDIO_NAME.test(name)) listing.files.push(path);
    if (!target?.isDirectory()) continue;
    listing.folders.push(path);
    if (target !== entry) listing.links.add(path);
  }
  return listing;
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
export async function* walkAudio(root: string, signal: AbortSignal): AsyncGenerator<Buffer[]> {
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
      const identity = identityOf(await stat(folder));
      if (seen.has(identity)) continue;
      seen.add(identity);
      listing = await listFolder(folder);
    } catch (error) {
      if (folder === top) throw error;
      continue;
    }
    for (const inner of listing.folders) (listing.links.has(inner) ? linked : direct).push(inner);
    yield listing.files;
  }
}
