import { useState } from "preact/hooks";
import { get, type Query } from "./client.js";
import type { Page } from "./types.js";
import { type Loaded, useQuery } from "./use-query.js";

/** The first pages of a list, kept up to date. `more` is there while further ones follow. */
export function usePages<T>(
  path: string,
  query: Query,
  revision = 0,
): Loaded<T[]> & { more: (() => void) | undefined } {
  const key = JSON.stringify([path, query]);
  const [wanted, setWanted] = useState({ key, pages: 1 });
  const pages = wanted.key === key ? wanted.pages : 1;
  const loaded = useQuery(
    async (signal) => {
      const all: Page<T> = { items: [], next: null };
      for (let count = 0; count < pages && (count === 0 || all.next); count++) {
        const page: Page<T> = await get(path, { ...query, cursor: all.next ?? undefined }, signal);
        all.items.push(...page.items);
        all.next = page.next;
      }
      return all;
    },
    { key: key + pages, revision },
  );
  const more = loaded.data?.next ? () => setWanted({ key, pages: pages + 1 }) : undefined;
  return { ...loaded, data: loaded.data?.items, more };
}
