import type { Item } from "../items/item.js";

/** Jobs carry ids alone. What they are about is in PostgreSQL, where secrets stay out of sight. */
export interface PreparationJob {
  occurrenceId: number;
  revision: number;
  position: number;
  round: number;
}

export interface FillerRequest {
  id: string;
  /** How many tracks the queue lacks. A source that yields whole lists may give more. */
  count: number;
  /** When the first of them is expected to start. */
  startsAtMs: number;
  /** What plays now and what stays queued before the new tracks, in order. */
  ahead: Item[];
  /** How many filler songs come between the last jingle and the new tracks. */
  songsSinceJingle: number;
  /** How much each track overlaps the one before. */
  crossfadeSeconds: number;
  /** Asks that a track end at this instant, or less than `LANDING_TOLERANCE_MS` after it. */
  landAtMs?: number;
}

export const LANDING_TOLERANCE_MS = 1000;

export type FillerTrack = {
  item: Item;
  /** Names the override, daypart or setting that was in force at the track's expected start. */
  sourceKey: string;
  /** That source in words, for the console. */
  sourceName: string;
  role: "song" | "jingle" | "emergency";
};

export type PlayoutJob =
  | { type: "occurrence"; occurrenceId: number }
  | { type: "filler"; requestId: string; tracks: FillerTrack[]; problems: string[] };

/** Every queue, with the payload of its jobs. */
export interface Jobs {
  audiogen: PreparationJob;
  download: PreparationJob;
  filler: FillerRequest;
  playout: PlayoutJob;
}

export type QueueName = keyof Jobs;

export const QUEUE_NAMES = ["audiogen", "download", "filler", "playout"] as const;
