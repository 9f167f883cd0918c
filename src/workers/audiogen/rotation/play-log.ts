import type { RotationRules } from "../../../shared/programme/rotation-rules.js";
import type { Rotation } from "./choose.js";
import type { History, Play, SongNames } from "./history.js";

export interface PlayLogPage extends Rotation {
  /** Tells other workers of these picks. False if one of them picked since this page was read. */
  claim(plays: Play[]): Promise<boolean>;
}

/** What has been played, queued and picked. */
export interface PlayLog {
  /** The history holds at least what bears on playing one of `songs` at `atMs` or later. */
  read(songs: readonly SongNames[], atMs: number): Promise<PlayLogPage>;
}

/** For picks that nobody else needs to know of. */
export function memoryPlayLog(rules: RotationRules, history: History): PlayLog {
  return { read: async () => ({ rules, history, claim: async () => true }) };
}
