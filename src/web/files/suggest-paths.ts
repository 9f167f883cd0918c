import { opendir, realpath, stat } from "node:fs/promises";
import { extname, join, resolve, sep } from "node:path";
import { AUDIO_ENDINGS } from "../../shared/items/audio-formats.js";

const MAX_SUGGESTIONS = 50;
const MAX_ENTRIES_READ = 20_000;
const OFFERED_ENDINGS = [...AUDIO_ENDINGS, "m3u", "m3u8", "pls", "xspf"];

export interface Suggestion {
  path: string;
  folder: boolean;
}

function isWithin(path: string, root: string): boolean {
  return path === root || path.startsWith(join(root, sep));
}

/** The entries of `folder` that have `part` in their names. `allowed` judges a link's target. */
async function entriesOf(
  folder: string,
  part: string,
  allowed: (path: string) => Promise<boolean>,
): Promise<Suggestion[]> {
  const found: Suggestion[] = [];
  let read = 0;
  for await (const entry of await opendir(folder, { bufferSize: 256 })) {
    if (++read > MAX_ENTRIES_READ || found.length >= 10 * MAX_SUGGESTIONS) break;
    if (entry.name.startsWith(".") || !entry.name.toLowerCase().includes(part)) continue;
    const path = join(folder, entry.name);
    if (entry.isSymbolicLink() && !(await allowed(path))) continue;
    const target = entry.isSymbolicLink() ? await stat(path) : entry;
    const offered = OFFERED_ENDINGS.includes(extname(path).slice(1).toLowerCase());
    if (target.isDirectory() || offered) found.push({ path, folder: target.isDirectory() });
  }
  return found.sort((a, b) => Number(b.folder) - Number(a.folder) || a.path.localeCompare(b.path));
}

/** Folders, audio and playlists that complete `typed`. Neither `..` nor a link leads out of the roots. */
export async function suggestPaths(roots: string[], typed: string): Promise<Suggestion[]> {
  const realRoots = await Promise.all(roots.map((root) => realpath(root).catch(() => root)));
  const allowed = async (path: string): Promise<boolean> => {
    const real = await realpath(path).catch(() => undefined);
    return real !== undefined && realRoots.some((root) => isWithin(real, root));
  };
  const cut = typed.lastIndexOf(sep) + 1;
  const folder = resolve(sep, typed.slice(0, cut));
  if (roots.some((root) => isWithin(folder, root)) && (await allowed(folder))) {
    const entries = await entriesOf(folder, typed.slice(cut).toLowerCase(), allowed).catch(
      () => [],
    );
    return entries.slice(0, MAX_SUGGESTIONS);
  }
  return roots
    .filter((root) => root.toLowerCase().includes(typed.toLowerCase()))
    .map((path) => ({ path, folder: true }));
}
