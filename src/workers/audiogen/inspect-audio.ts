import type { Stats } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { z } from "zod";
import {
  type AudioInfo,
  extensionOf,
  hasEnormousTag,
  readHeaders,
} from "../../shared/items/audio-formats.js";
import { cleanTags } from "../../shared/items/item.js";
import { giveWay } from "../../shared/right-of-way.js";
import { INPUT, MAX_OUTPUT_LENGTH, runFfmpeg } from "./run-ffmpeg.js";

const FFPROBE_TIMEOUT_MS = 30_000;
/** Silence in FLAC comes to some 150 bytes a second. Less means that the audio is missing. */
const MIN_BYTES_PER_SECOND = 20;

const probeTags = z.record(z.string(), z.string()).optional();
const probeOutput = z.object({
  format: z.object({
    format_name: z.string(),
    duration: z.coerce.number().optional(),
    tags: probeTags,
  }),
  streams: z.array(z.object({ codec_name: z.string(), channels: z.number(), tags: probeTags })),
});

async function probe(
  file: FileHandle,
  signal: AbortSignal,
  withTags = true,
): Promise<AudioInfo | undefined> {
  const entries = "format=format_name,duration:stream=codec_name,channels";
  const tagEntries = ["format", "stream"].map((part) => `:${part}_tags=artist,title,album,isrc`);
  const show = ["-of", "json", "-select_streams", "a:0", "-show_entries"];
  const stdout = await runFfmpeg(
    "ffprobe",
    ["-v", "error", ...show, entries + (withTags ? tagEntries.join("") : ""), ...INPUT],
    { file, signal, timeoutMs: FFPROBE_TIMEOUT_MS },
  );
  if (withTags && stdout.length >= MAX_OUTPUT_LENGTH) return probe(file, signal, false);
  const { format, streams } = probeOutput.parse(JSON.parse(stdout));
  const extension = extensionOf(format.format_name, streams[0]?.codec_name);
  if (!extension || !streams[0]?.channels) return undefined;
  const named = Object.entries({ ...streams[0].tags, ...format.tags });
  const tags = cleanTags(Object.fromEntries(named.map(([key, tag]) => [key.toLowerCase(), tag])));
  return { extension, durationSeconds: format.duration, tags };
}

/** Throws for what cannot hold audio. Opening a named pipe, for one, would wait for ever. */
export async function checkFile(path: string | Buffer): Promise<Stats> {
  const file = await stat(path);
  if (!file.isFile()) throw new Error(file.isDirectory() ? "it is a folder" : "it is not a file");
  if (file.size === 0) throw new Error("it is empty");
  return file;
}

/** Reads the format, length and tags of a file, or throws if it is not audio. */
export async function inspectAudio(path: string | Buffer, signal: AbortSignal): Promise<AudioInfo> {
  await giveWay();
  const { size } = await checkFile(path);
  const file = await open(path);
  try {
    const info =
      ((await hasEnormousTag(file)) ? undefined : await readHeaders(file)) ??
      (await probe(file, signal).catch(() => undefined));
    signal.throwIfAborted();
    if (info && size >= (info.durationSeconds ?? 0) * MIN_BYTES_PER_SECOND) return info;
    throw new Error("it is not audio, or it is damaged");
  } finally {
    await file.close();
  }
}
