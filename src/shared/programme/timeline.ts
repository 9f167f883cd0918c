import { GUESSED_DURATION_SECONDS } from "../items/item.js";
import type { FillerRequest } from "../queues/jobs.js";

/** MPD does not crossfade into or out of a song shorter than this. */
const MIN_CROSSFADED_SECONDS = 20;

/** Where a run of filler has got to. */
export interface Position {
  /** When the last track hands over to the next. */
  atMs: number;
  /** How much of it is then left to crossfade. A track too short for that starts after it. */
  overlapMs: number;
  songsSinceJingle: number;
}

/** How much of a track of this length the next one overlaps. */
export function overlapMs(seconds: number, crossfadeSeconds: number): number {
  const fades = seconds >= MIN_CROSSFADED_SECONDS && seconds > crossfadeSeconds;
  return fades ? crossfadeSeconds * 1000 : 0;
}

export function startOf(request: FillerRequest): Position {
  const { startsAtMs, ahead, crossfadeSeconds, songsSinceJingle } = request;
  const last = ahead.at(-1);
  const lastSeconds = last ? (last.durationSeconds ?? GUESSED_DURATION_SECONDS) : 0;
  return {
    atMs: startsAtMs,
    overlapMs: overlapMs(lastSeconds, crossfadeSeconds),
    songsSinceJingle,
  };
}

/** When a track of this length would hand over in its turn, if it came next. */
export function handoverMs(position: Position, seconds: number, crossfadeSeconds: number): number {
  const overlap = overlapMs(seconds, crossfadeSeconds);
  return position.atMs + seconds * 1000 + (overlap > 0 ? -overlap : position.overlapMs);
}

export function advance(
  position: Position,
  { durationSeconds = GUESSED_DURATION_SECONDS }: { durationSeconds?: number },
  isJingle: boolean,
  crossfadeSeconds: number,
): Position {
  return {
    atMs: handoverMs(position, durationSeconds, crossfadeSeconds),
    overlapMs: overlapMs(durationSeconds, crossfadeSeconds),
    songsSinceJingle: isJingle ? 0 : position.songsSinceJingle + 1,
  };
}
