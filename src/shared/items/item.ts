export type Tags = {
  title?: string;
  artist?: string;
  album?: string;
  isrc?: string;
};

/** One playable thing. It is stored as JSON, and passes between hosts. */
export type Item = Tags & {
  /** `spool`: a file in the spool. `uri`: something MPD finds by itself. `stream`: a live relay. */
  type: "spool" | "uri" | "stream";
  /** The name in the spool, or the URI. A URL may hold a password: show `origin` instead. */
  location: string;
  /** The path, URL or library URI that it came from, without secrets. */
  origin: string;
  /** How long it airs, after `range`. */
  durationSeconds?: number;
  /** The part of the file to play, when its silent ends are left out. */
  range?: { startSeconds: number; endSeconds: number };
  /** For a stream: what plays while its source is down. */
  cover?: Item[];
  /** Stored once the item has aired, for kinds that go on from where they were. */
  bookmark?: { scope: string; key: string };
};

/** Stands in for a length that is not known. */
export const GUESSED_DURATION_SECONDS = 180;
const MAX_TAG_LENGTH = 300;

/** A tag as one short line that any database, log or MPD command can hold. */
function cleanTag(value: string | undefined): string | undefined {
  const line = value?.slice(0, MAX_TAG_LENGTH).replace(/[\p{Cc}\p{Surrogate}\s]+/gu, " ");
  return line?.trim() || undefined;
}

export function cleanTags({ title, artist, album, isrc }: Tags): Tags {
  return {
    title: cleanTag(title),
    artist: cleanTag(artist),
    album: cleanTag(album),
    isrc: cleanTag(isrc),
  };
}

/** The length of the items together; undefined if that of one is unknown. */
export function totalSeconds(items: readonly Item[]): number | undefined {
  const total = items.reduce((sum, item) => sum + (item.durationSeconds ?? Number.NaN), 0);
  return Number.isNaN(total) ? undefined : total;
}

/** The spool files that the items need. */
export function spoolNames(items: readonly Item[]): string[] {
  return items.flatMap((item) =>
    item.type === "spool" ? [item.location] : spoolNames(item.cover ?? []),
  );
}

/** A fallback stands in for an action that yields nothing, and covers a stream that drops. */
export function needsFallback(items: readonly Item[]): boolean {
  return items.length === 0 || items.some((item) => item.type === "stream");
}

export function withFallbackItems(items: Item[], fallbackItems: Item[]): Item[] {
  if (items.length === 0) return fallbackItems;
  return items.map((item) => (item.type === "stream" ? { ...item, cover: fallbackItems } : item));
}
