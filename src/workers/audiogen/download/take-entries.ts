import type { AddResult } from "./add-source.js";

/**
 * Tries entries in order until `howmany` are taken. One that can never air gives its turn to the
 * next, up to `maxSkips` times; one that may come at a retry keeps it. Returns the turns used.
 */
export async function takeEntries<T>(
  entries: Iterable<T>,
  { howmany, maxSkips }: { howmany: number; maxSkips: number },
  add: (entry: T) => Promise<AddResult>,
): Promise<number> {
  let taken = 0;
  let skipped = 0;
  for (const entry of entries) {
    const outcome = await add(entry);
    if (outcome === "unusable" && skipped < maxSkips) skipped++;
    else if (outcome !== "declined" && ++taken === howmany) break;
  }
  return taken;
}
