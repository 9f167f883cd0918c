// What is measured of a file, and what follows from it.
import type { Settings } from "../../../shared/config/settings.js";
import type { Item } from "../../../shared/items/item.js";

/** The highest true peak that a gain may lead to, as EBU R128 has it. */
const CEILING_DBTP = -1;
/** MPD applies no more than this. */
const MAX_GAIN_DB = 23;
/** Kept on each side of the sound, since decoders disagree a little on where a file starts. */
const PADDING_SECONDS = 0.05;
const MIN_TRIM_SECONDS = 0.2;
/** A header that is further than this from the decoded length is wrong. */
const HEADER_TOLERANCE_SECONDS = 0.25;

export type Measurement = {
  /** Null for audio too quiet or too short to have one. */
  loudnessLufs: number | null;
  truePeakDb: number | null;
  durationSeconds: number;
  leadingSilenceSeconds: number;
  trailingSilenceSeconds: number;
};

export type Unreadable = { problem: string };

export function measures({ LOUDNESS_TARGET, TRIM_SILENCE }: Settings): boolean {
  return LOUDNESS_TARGET !== undefined || TRIM_SILENCE === true;
}

/** The gain that brings the audio to the target, or as near as it gets without clipping. */
export function gainDb({ loudnessLufs, truePeakDb }: Measurement, targetLufs: number): number {
  if (loudnessLufs === null || truePeakDb === null) return 0;
  return Math.min(targetLufs - loudnessLufs, CEILING_DBTP - truePeakDb, MAX_GAIN_DB);
}

/** The part of the file to play, and its length. A file that is all silence is played whole. */
export function airingOf(
  measurement: Measurement,
  headerSeconds: number | undefined,
  trim: boolean,
): Pick<Item, "range"> & { durationSeconds: number } {
  const { durationSeconds, leadingSilenceSeconds, trailingSilenceSeconds } = measurement;
  const cut = (silenceSeconds: number): number =>
    trim && silenceSeconds >= MIN_TRIM_SECONDS ? silenceSeconds - PADDING_SECONDS : 0;
  const inMs = (seconds: number): number => Math.round(seconds * 1000) / 1000;
  const [head, tail] = [cut(leadingSilenceSeconds), cut(trailingSilenceSeconds)];
  if (head + tail === 0 || leadingSilenceSeconds + trailingSilenceSeconds >= durationSeconds) {
    const headerIsRight =
      headerSeconds !== undefined &&
      Math.abs(headerSeconds - durationSeconds) <= HEADER_TOLERANCE_SECONDS;
    return { durationSeconds: headerIsRight ? headerSeconds : durationSeconds };
  }
  const range = { startSeconds: inMs(head), endSeconds: inMs(durationSeconds - tail) };
  return { range, durationSeconds: inMs(range.endSeconds - range.startSeconds) };
}
