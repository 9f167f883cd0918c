import type { OccurrenceState } from "../../shared/database/generated/enums.js";

export interface Span {
  fromMs: number;
  /** Not included. */
  toMs: number;
}

/** One ring on the calendar. */
export interface Block {
  alarmId: number | null;
  nick: string | null;
  atMs: number;
  seconds: number;
  guessed: boolean;
  overlaps?: true;
  /** What became of a ring that has passed. */
  outcome?: { state: OccurrenceState; airedAtMs: number | undefined; reason: string | null };
}

/** An alarm is frequent if this many rings in a row are, on average, closer than the threshold. */
export const SAMPLE_RINGS = 7;

/** Files are seldom cut to the second. */
const OVERLAP_TOLERANCE_MS = 1000;

/** Marks the blocks, given in order, that would be on air together. What is over overlaps nothing. */
export function markOverlaps(blocks: Block[], nowMs: number): void {
  let longest: { block: Block; endMs: number } | undefined;
  for (const block of blocks) {
    const { outcome } = block;
    if (outcome && outcome.state !== "aired" && outcome.state !== "queued") continue;
    const endMs = (outcome?.airedAtMs ?? block.atMs) + block.seconds * 1000;
    if (endMs <= nowMs) continue;
    if (longest && !outcome) {
      const together = block.atMs === longest.block.atMs;
      if (together || block.atMs < longest.endMs - OVERLAP_TOLERANCE_MS) {
        block.overlaps = true;
        longest.block.overlaps = true;
      }
    }
    if (!longest || endMs > longest.endMs) longest = { block, endMs };
  }
}
