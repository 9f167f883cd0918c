import type { Preparation } from "../database/generated/client.js";
import { type Item, withFallbackItems } from "../items/item.js";

export type PreparationState = Pick<
  Preparation,
  "fallback" | "done" | "dueAt" | "items" | "problems"
>;

/** What the preparations of an occurrence add up to. */
export interface Prepared {
  items: Item[];
  problems: string[];
  /** Whether the event can air without waiting for more. */
  done: boolean;
  /** Whether a further round may still bring audio. */
  retrying: boolean;
}

export function itemsOf(row: { items: unknown }): Item[] {
  return row.items as Item[];
}

/** `rows` are in the order of their positions. */
export function assemble(rows: readonly PreparationState[]): Prepared {
  const actions: Item[][] = [];
  let fallbackItems: Item[] = [];
  for (const row of rows.toReversed()) {
    const items = withFallbackItems(itemsOf(row), fallbackItems);
    fallbackItems = row.fallback ? items : [];
    if (!row.fallback) actions.unshift(items);
  }
  return {
    items: actions.flat(),
    problems: rows.flatMap((row) => row.problems),
    done: rows.every((row) => row.done || row.dueAt === null),
    retrying: rows.some((row) => row.dueAt !== null),
  };
}
