import { GUESSED_DURATION_SECONDS } from "../../shared/items/item.js";

/** MPD does not crossfade into or out of a song shorter than this. */
const MIN_CROSSFADED_SECONDS = 20;

/** Where a run of filler has got to. */
export interface Position {
  /** When the last track ends. */
  endsAtMs: number;
  /** By how much the next track may overlap it. */
  overlapMs: number;
  songsSinceJingle: number;
}

function overlapMs(seconds: number, crossfadeSeconds: number): number {
  const fades = seconds >= MIN_CROSSFADED_SECONDS && seconds > crossfadeSeconds;
  return fades ? crossfadeSeconds * 1000 : 0;
}

/** When the next track is expected to start. */
export function startMs({ endsAtMs, overlapMs }: Position): number {
  return endsAtMs - overlapMs;
}

/** When a track of this length would end, if it came next. */
export function endMs(position: Position, seconds: number, crossfadeSeconds: number): number {
  const overlap = Math.min(position.overlapMs, overlapMs(seconds, crossfadeSeconds));
  return position.endsAtMs - overlap + seconds * 1000;
}

export function advance(
  position: Position,
  { durationSeconds = GUESSED_DURATION_SECONDS }: { durationSeconds?: number },
  isJingle: boolean,
  crossfadeSeconds: number,
): Position {
  return {
    endsAtMs: endMs(position, durationSeconds, crossfadeSeconds),
    overlapMs: overlapMs(durationSeconds, crossfadeSeconds),
    songsSinceJingle: isJingle ? 0 : position.songsSinceJingle + 1,
  };
}
