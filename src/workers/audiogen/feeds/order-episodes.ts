import { type Random, shuffled } from "../../../shared/random.js";
import type { Episode } from "./read-feed.js";

export const SORT_ORDERS = ["none", "date", "duration", "random"] as const;

/** A date further ahead than this is a typing error, and would be the newest for years. */
const MAX_FUTURE_MS = 366 * 86_400_000;

export interface EpisodeChoice {
  sort_by: (typeof SORT_ORDERS)[number];
  reverse: boolean;
  start: number;
  min_len?: number | undefined;
  max_len?: number | undefined;
}

/** A length that is not known fits, and a `max_len` of 0 is no limit. */
export function fitsLength(
  seconds: number | undefined,
  { min_len, max_len }: EpisodeChoice,
): boolean {
  return seconds === undefined || (seconds >= (min_len ?? 0) && (!max_len || seconds <= max_len));
}

function rankOf(
  { publishedMs, durationSeconds }: Episode,
  choice: EpisodeChoice,
  nowMs: number,
): number | undefined {
  if (choice.sort_by === "duration") return durationSeconds;
  if (choice.sort_by !== "date") return 0;
  return publishedMs === undefined || publishedMs > nowMs + MAX_FUTURE_MS
    ? undefined
    : -publishedMs;
}

/** Filters, sorts, reverses and skips. What cannot be sorted comes last either way, in feed order. */
export function orderEpisodes<T extends Episode>(
  episodes: readonly T[],
  choice: EpisodeChoice,
  { nowMs, random }: { nowMs: number; random: Random },
): T[] {
  const fitting = episodes.filter(({ durationSeconds }) => fitsLength(durationSeconds, choice));
  const ranked = (choice.sort_by === "random" ? shuffled(fitting, random) : fitting).map(
    (episode) => ({ episode, rank: rankOf(episode, choice, nowMs) }),
  );
  const sorted = ranked
    .filter(({ rank }) => rank !== undefined)
    .sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0));
  if (choice.reverse) sorted.reverse();
  return [...sorted, ...ranked.filter(({ rank }) => rank === undefined)]
    .slice(choice.start)
    .map(({ episode }) => episode);
}
