import { GUESSED_DURATION_SECONDS } from "../../shared/items/item.js";

/** Where a run of filler has got to. */
export interface Position {
  /** When the next track starts. With a crossfade, the last one has that much still to play. */
  atMs: number;
  songsSinceJingle: number;
}

/** From the start of a track to the start of what follows it. */
export function airtimeMs(seconds: number, crossfadeSeconds: number): number {
  return (seconds > crossfadeSeconds ? seconds - crossfadeSeconds : seconds) * 1000;
}

export function advance(
  position: Position,
  { durationSeconds = GUESSED_DURATION_SECONDS }: { durationSeconds?: number },
  isJingle: boolean,
  crossfadeSeconds: number,
): Position {
  return {
    atMs: position.atMs + airtimeMs(durationSeconds, crossfadeSeconds),
    songsSinceJingle: isJingle ? 0 : position.songsSinceJingle + 1,
  };
}
