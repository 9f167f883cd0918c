import { GUESSED_DURATION_SECONDS, type Item } from "../../../shared/items/item.js";
import { artistKeys, titleKeys } from "./names.js";

export interface SongNames {
  origin: string;
  artist?: string;
  title?: string;
}

/** A song that started at an instant, or is expected to. */
export interface Play extends SongNames {
  atMs: number;
}

export const NEVER = Number.NEGATIVE_INFINITY;

type Aspect = "track" | "artist" | "title";

function keysOf(aspect: Aspect, song: SongNames): readonly string[] {
  if (aspect === "track") return [song.origin];
  return aspect === "artist" ? artistKeys(song.artist) : titleKeys(song.title);
}

/** When each track, artist and title was last played. */
export class History {
  readonly #lastMs: Record<Aspect, Map<string, number>> = {
    track: new Map(),
    artist: new Map(),
    title: new Map(),
  };
  #others: History[] = [];

  constructor(plays: Iterable<Play> = []) {
    for (const play of plays) this.add(play);
  }

  /** A view of several histories. What is added to it leaves them unchanged. */
  static joined(...others: History[]): History {
    const history = new History();
    history.#others = others;
    return history;
  }

  add(play: Play): void {
    for (const aspect of ["track", "artist", "title"] as const) {
      const lastMs = this.#lastMs[aspect];
      for (const key of keysOf(aspect, play)) {
        lastMs.set(key, Math.max(play.atMs, lastMs.get(key) ?? NEVER));
      }
    }
  }

  lastMs(aspect: Aspect, song: SongNames): number {
    let lastMs = NEVER;
    for (const key of keysOf(aspect, song)) lastMs = Math.max(lastMs, this.#find(aspect, key));
    return lastMs;
  }

  #find(aspect: Aspect, key: string): number {
    let lastMs = this.#lastMs[aspect].get(key) ?? NEVER;
    for (const other of this.#others) lastMs = Math.max(lastMs, other.#find(aspect, key));
    return lastMs;
  }
}

export function playOf({ origin, artist, title }: SongNames, atMs: number): Play {
  return { origin, artist, title, atMs };
}

/** The plays of items that follow one another, of which the last ends at `endsAtMs`. */
export function playsBefore(items: readonly Item[], endsAtMs: number): Play[] {
  let atMs = endsAtMs;
  return items.toReversed().map((item) => {
    atMs -= (item.durationSeconds ?? GUESSED_DURATION_SECONDS) * 1000;
    return playOf(item, atMs);
  });
}
