// The rotation rules, and the order in which they give way.
import type { RotationRules } from "../../../shared/programme/rotation-rules.js";
import type { History, SongNames } from "./history.js";

/** The last rule that has to give way for a song to play. The later, the worse. */
export const Relaxed = { nothing: 0, title: 1, artist: 2, track: 3 } as const;

export const NO_RULES: RotationRules = {
  track_window: 0,
  artist_separation: 0,
  title_separation: 0,
};

export interface Rotation {
  rules: RotationRules;
  history: History;
}

export interface Standing {
  relaxed: number;
  /** When what the rule guards was last played. Among equals, the longer ago the better. */
  lastMs: number;
}

const CHECKS = [
  ["track", "track_window"],
  ["artist", "artist_separation"],
  ["title", "title_separation"],
] as const;
const CLEAR: Standing = { relaxed: Relaxed.nothing, lastMs: 0 };

export function standingOf(song: SongNames, { rules, history }: Rotation, atMs: number): Standing {
  for (const [aspect, rule] of CHECKS) {
    if (rules[rule] === 0) continue;
    const lastMs = history.lastMs(aspect, song);
    if (atMs - lastMs < rules[rule] * 1000) return { relaxed: Relaxed[aspect], lastMs };
  }
  return CLEAR;
}

/** The songs that need the fewest rules relaxed, best first. Equals keep their order. */
export function bestPlaced<T extends SongNames>(
  songs: readonly T[],
  rotation: Rotation,
  atMs: number,
): { songs: T[]; relaxed: number } {
  let relaxed: number = Relaxed.track;
  let best: { song: T; lastMs: number }[] = [];
  for (const song of songs) {
    const standing = standingOf(song, rotation, atMs);
    if (standing.relaxed < relaxed) [relaxed, best] = [standing.relaxed, []];
    if (standing.relaxed === relaxed) best.push({ song, lastMs: standing.lastMs });
  }
  if (relaxed !== Relaxed.nothing) best.sort((a, b) => a.lastMs - b.lastMs);
  return { songs: best.map(({ song }) => song), relaxed };
}
