// What the player has to tell the database.
import type { OccurrenceState } from "../../../shared/database/generated/enums.js";
import type { Item, Tags } from "../../../shared/items/item.js";
import type { SongSource } from "../../../shared/station/on-air.js";
import type { Look } from "../decisions/follow.js";

/** Keys are as the columns are named. Instants are epoch milliseconds. */
export type Outcome = {
  id: number;
  revision: number;
  state: OccurrenceState;
  reason: string | null;
  queued_at?: number;
  aired_at?: number;
  items?: Item[];
};

export type AiringRecord = Tags & {
  id: string;
  started_at: number;
  played_seconds: number | null;
  origin: string;
  source: SongSource;
  occurrence_id?: number;
  event?: string;
  bookmark?: Item["bookmark"];
  /** Whether another player may have logged the same song. */
  doubtful: boolean;
};

/** What a player that takes over needs to know, besides the entries. */
export type Memory = {
  look: Look;
  /** The row of the song in `look.playback`. */
  airing: AiringRecord | undefined;
  mpdStartedAtMs: number | undefined;
  /** The volume to go back to, from before a fade until it is restored. */
  fullVolume: number | undefined;
  /** Recent filler, least recently played first. */
  reserve: Item[];
};

/** What MPD was seen to do. It stays true whoever holds the lease. */
export interface Witnessed {
  outcomes: Outcome[];
  airings: AiringRecord[];
}

export interface Changes extends Witnessed {
  /** Each entry as JSON. */
  entries: string[];
  removedKeys: string[];
  /** Station values by name, as JSON. */
  values: [name: string, json: string][];
}
