import type { Stats } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { z } from "zod";
import { cleanTags, type Tags } from "../../shared/items/item.js";
import { giveWay } from "../../shared/right-of-way.js";
import { INPUT, MAX_OUTPUT_LENGTH, runFfmpeg } from "./run-ffmpeg.js";

const FFPROBE_TIMEOUT_MS = 30_000;
/** A larger ID3 tag is left to ffprobe, so that it takes none of this process's memory. */
const MAX_TAG_BYTES = 8 * 1024 ** 2;
/** Silence in FLAC comes to some 150 bytes a second. Less means that the audio is missing. */
const MIN_BYTES_PER_SECOND = 20;

export interface AudioInfo {
  /** By the content, whatever the file is called. */
  extension: string;
  durationSeconds: number | undefined;
  tags: Tags;
}

/** Matches the container names of both music-metadata and ffprobe. */
const EXTENSIONS: [RegExp, string][] = [
  [/^(MPEG|mp3)$/, "mp3"],
  [/^(ADTS|aac)/, "aac"],
  [/^ogg$/i, "ogg"],
  [/^flac$/i, "flac"],
  [/^wav/i, "wav"],
  [/^aiff/i, "aiff"],
  [/m4a|m4b|mp4|isom|3gp|dash/i, "m4a"],
  [/matroska|webm/i, "mka"],
  [/^asf/i, "wma"],
];

function extensionOf(container = "", codec = ""): string | undefined {
  if (/^ogg$/i.test(container) && /opus/i.test(codec)) return "opus";
  return EXTENSIONS.find(([pattern]) => pattern.test(container))?.[1];
}

async function hasEnormousTag(file: FileHandle): Promise<boolean> {
  const { buffer } = await file.read(Buffer.alloc(10), 0, 10, 0);
  const tagBytes = buffer.subarray(6).reduce((sum, byte) => sum * 128 + byte, 0);
  return buffer.toString("latin1", 0, 3) === "ID3" && tagBytes > MAX_TAG_BYTES;
}

async function readHeaders(file: FileHandle): Promise<AudioInfo | undefined> {
  if (await hasEnormousTag(file)) return undefined;
  const { parseFile } = await import("music-metadata");
  // By its descriptor the file has no extension to mislead, and no name that is not UTF-8.
  const { format, common } = await parseFile(`/dev/fd/${file.fd}`, {
    duration: true,
    skipCovers: true,
  });
  const extension = extensionOf(format.container, format.codec);
  if (!extension || !format.sampleRate || !format.duration) return undefined;
  const tags = cleanTags({ ...common, isrc: common.isrc?.[0] });
  return { extension, durationSeconds: format.duration, tags };
}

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
      (await readHeaders(file).catch(() => undefined)) ??
      (await probe(file, signal).catch(() => undefined));
    signal.throwIfAborted();
    if (info && size >= (info.durationSeconds ?? 0) * MIN_BYTES_PER_SECOND) return info;
    throw new Error("it is not audio, or it is damaged");
  } finally {
    await file.close();
  }
}
