import { GUESSED_DURATION_SECONDS } from "../../shared/items/item.js";
import type { Status } from "../../shared/mpd/replies.js";
import type { Entry } from "../../workers/player/entry.js";
import { type View, viewOf } from "../../workers/player/view.js";

export interface Played {
  entry: Entry;
  startMs: number;
  seconds: number;
  cutSeconds: number;
}

function lengthMs({ item }: Entry): number {
  return Math.max(1, Math.round((item.durationSeconds ?? GUESSED_DURATION_SECONDS) * 1000));
}

/** A queue that plays on a virtual clock. Its first entry is the current one, once it is started. */
export class VirtualMpd {
  readonly played: Played[] = [];
  entries: Entry[] = [];
  #startMs: number | undefined;
  #lastId = 0;

  constructor(public nowMs: number) {}

  /** When the current song ends by itself. */
  get endMs(): number {
    const [current] = this.entries;
    return current && this.#startMs !== undefined
      ? this.#startMs + lengthMs(current)
      : Number.POSITIVE_INFINITY;
  }

  view(): View {
    const songs = this.entries.map((entry, position) => ({
      id: entry.song?.id ?? 0,
      uri: entry.item.location,
      position,
      durationSeconds: lengthMs(entry) / 1000,
      rangeStartSeconds: entry.item.range?.startSeconds ?? 0,
    }));
    const playing = this.#startMs !== undefined;
    const status: Status = {
      state: playing ? "play" : "stop",
      songId: playing ? songs[0]?.id : undefined,
      elapsedSeconds: (this.nowMs - (this.#startMs ?? this.nowMs)) / 1000,
      volume: 100,
      crossfadeSeconds: 0,
      queueVersion: 0,
      queueLength: songs.length,
      modes: [],
      error: undefined,
    };
    return viewOf(this.nowMs, status, songs, this.entries);
  }

  insert(entry: Entry, position: number): void {
    entry.song = { id: ++this.#lastId, uri: entry.item.location };
    entry.phase = "queued";
    this.entries.splice(position, 0, entry);
  }

  remove(unwanted: (Entry | undefined)[]): void {
    this.entries = this.entries.filter((entry) => !unwanted.includes(entry));
  }

  /** Ends the current song, if there is one, and starts the next. */
  next(): void {
    const ended = this.#startMs === undefined ? undefined : this.entries[0];
    if (ended && this.#startMs !== undefined) {
      const [seconds, cutSeconds] = [
        (this.nowMs - this.#startMs) / 1000,
        (this.endMs - this.nowMs) / 1000,
      ];
      if (seconds > 0)
        this.played.push({ entry: ended, startMs: this.#startMs, seconds, cutSeconds });
      this.entries.shift();
    }
    const [current] = this.entries;
    this.#startMs = current && this.nowMs;
    if (!current) return;
    current.phase = "playing";
    if (!current.event) return;
    current.event.airedAtMs ??= this.nowMs;
    current.event.cutAtMs = undefined;
  }
}
