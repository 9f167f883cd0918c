import { digest } from "../download/bookmarks.js";
import type { Episode } from "./read-feed.js";

export type KeyedEpisode = Episode & { key: string };

/** Names for an episode, from the steadiest to the most exact. Only the last has the URL's parameters. */
function namesOf({ guid, place, publishedMs, title }: Episode): unknown[][] {
  const path = typeof place === "string" ? place : place.pathname;
  const steady = guid === undefined ? [path, publishedMs ?? title] : [guid];
  return [steady, [...steady, path, title], [...steady, String(place)]];
}

/**
 * Gives each episode a key that it keeps from one fetch to the next. Where episodes share a guid,
 * the oldest keeps the plain key, so that a new one does not take over its mark.
 */
export function keyEpisodes(episodes: readonly Episode[]): KeyedEpisode[] {
  const keyed = episodes.map((episode) => ({ ...episode, key: "" }));
  const oldestFirst = keyed
    .toReversed()
    .sort((a, b) => (a.publishedMs ?? 0) - (b.publishedMs ?? 0));
  const taken = new Set<string>();
  for (const episode of oldestFirst) {
    for (const name of namesOf(episode)) {
      episode.key = digest(...name);
      if (!taken.has(episode.key)) break;
    }
    taken.add(episode.key);
  }
  return keyed;
}
