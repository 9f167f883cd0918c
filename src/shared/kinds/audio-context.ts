import type { Clock } from "../clock.js";
import type { Settings } from "../config/settings.js";
import type { Database } from "../database/database.js";
import type { Item, Tags } from "../items/item.js";
import type { Log } from "../log.js";
import type { MpdConnection } from "../mpd/connection.js";
import type { Random } from "../random.js";
import type { Spool } from "../spool/spool.js";

interface SourceDetails extends Tags {
  /** What to show as its source, in place of the path or URI. It must hold no secret. */
  origin?: string;
  bookmark?: Item["bookmark"];
}

/** Audio that a generator has found. Tags given here win over the file's own. */
export type Source = SourceDetails &
  (
    | {
        /** A local file. It is copied into the spool, and checked to be audio. */
        path: string | Buffer;
        /** Whether the file is Rigira's own and never changes, so that a hard link will do. */
        link?: boolean;
      }
    | {
        /** Something that MPD finds by itself: a library path, a URL or a Mopidy URI. */
        uri: string;
        durationSeconds?: number;
      }
    | {
        /** A live stream, relayed for `durationSeconds`. */
        stream: string;
        durationSeconds: number;
      }
  );

export interface Problem {
  message: string;
  /** Set where trying again can help: the least time to wait first. */
  retryAfterMs?: number;
  /** Whether the trouble is at the station itself, so that retries go on for the whole grace. */
  untilGrace?: boolean;
}

/** What a generator works with. */
export interface AudioContext {
  settings: Settings;
  clock: Clock;
  /** For an event it gives the same numbers in each round, so that a retry picks the same audio. */
  random: Random;
  log: Log;
  signal: AbortSignal;
  /** When the audio is expected to air. */
  airsAtMs: number;
  /** Only `air` may leave a trace that changes what airs later. */
  purpose: "air" | "preview" | "simulation";
  /** The occurrence that the audio is for, if any. */
  occurrenceId?: number;
  /** The place of this action among the preparations of that occurrence. */
  position?: number;
  /** Items already picked to air before this audio, which may not be stored anywhere yet. */
  ahead: readonly Item[];
  /** Absent under `rigira audiogen`, which runs without servers. */
  db?: Database;
  spool: Spool;
  /** A connection for reading MPD's library. It is shared, so do not close it. */
  mpd(): Promise<MpdConnection>;
  /** Takes one piece of audio. If it cannot be used, the reason is reported and false returned. */
  add(source: Source): Promise<boolean>;
  /** Records why something will not air. The rest of the action goes on. */
  report(problem: Problem): void;
  /** Shows how far the work is, from 0 to 1, in Bull Board. */
  progress(fraction: number): void;
}
