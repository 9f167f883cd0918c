// The formats of audio files, by their names and by their content.
import type { FileHandle } from "node:fs/promises";
import { cleanTags, type Tags } from "./item.js";

/** The names that count as audio in a folder or a playlist. */
export const AUDIO_NAME = /\.(mp3|ogg|oga|opus|flac|wav|m4a|aac|aiff?)$/i;
/** Reading a larger ID3 tag would take as much of this process's memory. */
const MAX_TAG_BYTES = 8 * 1024 ** 2;

/** By the container names of both music-metadata and ffprobe. The first ending is the usual one. */
const ENDINGS: [RegExp, string[]][] = [
  [/^(MPEG|mp3)$/, ["mp3", "mp2"]],
  [/^(ADTS|aac)/, ["aac"]],
  [/^ogg$/i, ["ogg", "oga", "opus"]],
  [/^flac$/i, ["flac"]],
  [/^wav/i, ["wav"]],
  [/^aiff/i, ["aiff", "aif"]],
  [/m4a|m4b|mp4|isom|3gp|dash/i, ["m4a", "m4b"]],
  [/matroska|webm/i, ["mka"]],
  [/^asf/i, ["wma"]],
];

export const AUDIO_ENDINGS = ENDINGS.flatMap(([, endings]) => endings);

export interface AudioInfo {
  /** By the content, whatever the file is called. */
  extension: string;
  durationSeconds: number | undefined;
  tags: Tags;
}

export function extensionOf(container = "", codec = ""): string | undefined {
  if (/^ogg$/i.test(container) && /opus/i.test(codec)) return "opus";
  return ENDINGS.find(([pattern]) => pattern.test(container))?.[1][0];
}

/** Whether both endings are in use for one container. */
export function isSameFormat(ending: string, other: string): boolean {
  return ENDINGS.some(([, endings]) => endings.includes(ending) && endings.includes(other));
}

export async function hasEnormousTag(file: FileHandle): Promise<boolean> {
  const { buffer } = await file.read(Buffer.alloc(10), 0, 10, 0);
  const tagBytes = buffer.subarray(6).reduce((sum, byte) => sum * 128 + byte, 0);
  return buffer.toString("latin1", 0, 3) === "ID3" && tagBytes > MAX_TAG_BYTES;
}

/** What a file's headers say. Undefined unless they are those of audio. */
export async function readHeaders(
  file: FileHandle,
): Promise<(AudioInfo & { hasVideo: boolean }) | undefined> {
  const { parseFile } = await import("music-metadata");
  // By its descriptor the file has no extension to mislead, and no name that is not UTF-8.
  const found = await parseFile(`/dev/fd/${file.fd}`, { duration: true, skipCovers: true }).catch(
    () => undefined,
  );
  if (!found) return undefined;
  const { format, common } = found;
  const extension = extensionOf(format.container, format.codec);
  if (!extension || !format.sampleRate || !format.duration) return undefined;
  const tags = cleanTags({ ...common, isrc: common.isrc?.[0] });
  return { extension, durationSeconds: format.duration, tags, hasVideo: format.hasVideo ?? false };
}
