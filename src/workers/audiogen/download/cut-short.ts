// For an answer that ends only by its connection closing, where HTTP cannot tell a break from the end.

import { open } from "node:fs/promises";
import { inspectAudio } from "../inspect-audio.js";
import { INPUT, PROGRESS, runFfmpeg, secondsReached } from "../run-ffmpeg.js";

const MAX_OGG_PAGE_BYTES = 65_307;
const OGG_LAST_PAGE = 0x04;
/** Encoders that write to a pipe put a length at least this large in place of the true one. */
const UNKNOWN_RIFF_BYTES = 0x7fff_0000;
const TOLERANCE_SECONDS = 0.5;
const FFMPEG_TIMEOUT_MS = 600_000;
const STATES_ITS_LENGTH = ["mp3", "flac", "m4a", "mka"];

async function readEnds(path: string): Promise<{ head: Buffer; tail: Buffer; size: number }> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const head = Buffer.alloc(8);
    const tail = Buffer.alloc(Math.min(size, MAX_OGG_PAGE_BYTES));
    await file.read(head, 0, head.length, 0);
    await file.read(tail, 0, tail.length, size - tail.length);
    return { head, tail, size };
  } finally {
    await file.close();
  }
}

/** Compares the length that the header states with that of the frames that are there. */
async function lacksFrames(path: string, signal: AbortSignal): Promise<boolean> {
  const { extension, durationSeconds } = await inspectAudio(path, signal);
  if (!STATES_ITS_LENGTH.includes(extension) || !durationSeconds) return false;
  const input = ["-nostdin", "-v", "quiet", ...INPUT];
  const output = ["-map", "0:a:0", "-c", "copy", "-f", "null", "-"];
  const file = await open(path);
  const run = { file, signal, timeoutMs: FFMPEG_TIMEOUT_MS };
  const printed = await runFfmpeg("ffmpeg", [...PROGRESS, ...input, ...output], run).finally(() =>
    file.close(),
  );
  return secondsReached(printed) < durationSeconds - TOLERANCE_SECONDS;
}

/** Whether the audio itself shows that its end is missing. */
export async function isCutShort(path: string, signal: AbortSignal): Promise<boolean> {
  const { head, tail, size } = await readEnds(path);
  const magic = head.toString("latin1", 0, 4);
  if (magic === "OggS") return !((tail[tail.lastIndexOf("OggS\0") + 5] ?? 0) & OGG_LAST_PAGE);
  if (magic === "RIFF" || magic === "FORM") {
    const statedBytes = magic === "RIFF" ? head.readUInt32LE(4) : head.readUInt32BE(4);
    return statedBytes < UNKNOWN_RIFF_BYTES && size < statedBytes;
  }
  return lacksFrames(path, signal).catch(() => false);
}
