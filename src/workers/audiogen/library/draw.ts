import type { Random } from "../../../shared/random.js";

/**
 * Draws up to `size` members, each once: first a group, with equal chances, then one of its members.
 * It reorders the groups and their members in place, and costs what it draws.
 */
export function draw<T>(groups: T[][], size: number, random: Random): T[] {
  const drawn: T[] = [];
  const taken = new Map<T[], number>();
  let open = groups.length;
  while (drawn.length < size && open > 0) {
    const at = Math.floor(random() * open);
    const group = groups[at] ?? [];
    const first = taken.get(group) ?? 0;
    swap(group, first, first + Math.floor(random() * (group.length - first)));
    drawn.push(...group.slice(first, first + 1));
    taken.set(group, first + 1);
    if (first + 1 >= group.length) swap(groups, at, --open);
  }
  return drawn;
}

function swap<T>(values: T[], a: number, b: number): void {
  [values[a], values[b]] = [values[b] as T, values[a] as T];
}

/** Members whose key is undefined get a group each. */
export function groupBy<T>(values: readonly T[], keyOf: (value: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const value of values) {
    const key = keyOf(value) ?? value;
    const group = groups.get(key);
    if (group) group.push(value);
    else groups.set(key, [value]);
  }
  return [...groups.values()];
}
