// Where a `sequential` playlist goes on.
import { maskUrls } from "../../../shared/text/secrets.js";
import { digest, PENDING, type Turn } from "../download/bookmarks.js";
import type { PlaylistEntry } from "./playlist-entry.js";

export type KeyedEntry = PlaylistEntry & { key: string };

/**
 * Keys go by name, so entries may be added or moved. A URL's parameters count only where it names
 * no audio file, as in `get.php?id=7`, and then not those that look like secrets.
 */
export function keyEntries(entries: readonly PlaylistEntry[]): KeyedEntry[] {
  const counts = new Map<string, number>();
  return entries.map((entry) => {
    const name = maskUrls(entry.link).replace(
      /(?<=\.(mp3|ogg|oga|opus|flac|wav|m4a|aac))\?.*/i,
      "",
    );
    const count = counts.get(name) ?? 0;
    counts.set(name, count + 1);
    return { ...entry, key: digest(name, count) };
  });
}

/**
 * Every entry once, starting after the one that had the last turn and wrapping round. `pending` is
 * how many of them earlier events are still to take.
 */
export function goOn<T extends { key: string }>(
  entries: readonly T[],
  turns: readonly Turn[],
): { entries: T[]; pending: number } {
  const indexes = new Map<Turn, number>(entries.map(({ key }, index) => [key, index]));
  const last = turns.findLastIndex((turn) => indexes.has(turn));
  const next = (indexes.get(turns[last] ?? PENDING) ?? -1) + 1;
  return {
    entries: [...entries.slice(next), ...entries.slice(0, next)],
    pending: turns.slice(last + 1).filter((turn) => turn === PENDING).length,
  };
}
