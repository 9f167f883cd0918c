import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { z } from "zod";
import { codeOf } from "../../shared/errors.js";
import { cleanTags, type Tags } from "../../shared/items/item.js";

const FFPROBE_TIMEOUT_MS = 30_000;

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

async function readHeaders(path: string): Promise<AudioInfo | undefined> {
  const { parseFile } = await import("music-metadata");
  const { format, common } = await parseFile(path, { duration: true, skipCovers: true });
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

/** Only plain containers are allowed, so that a playlist cannot make ffprobe open other files. */
async function probe(path: string, signal: AbortSignal): Promise<AudioInfo | undefined> {
  const formats = ["-format_whitelist", "mp3,aac,ogg,flac,wav,aiff,mov,matroska,asf"];
  const show = ["-of", "json", "-select_streams", "a:0", "-show_format", "-show_streams"];
  const { stdout } = await promisify(execFile)(
    "ffprobe",
    ["-v", "error", ...formats, ...show, `file:${path}`],
    { signal, timeout: FFPROBE_TIMEOUT_MS, maxBuffer: 16 * 1024 ** 2 },
  );
  const { format, streams } = probeOutput.parse(JSON.parse(stdout));
  const extension = extensionOf(format.format_name, streams[0]?.codec_name);
  if (!extension || !streams[0]?.channels) return undefined;
  const named = Object.entries({ ...streams[0].tags, ...format.tags });
  const tags = cleanTags(Object.fromEntries(named.map(([key, tag]) => [key.toLowerCase(), tag])));
  return { extension, durationSeconds: format.duration, tags };
}

/** Reads the format, length and tags of a file, or throws if it is not audio. */
export async function inspectAudio(path: string, signal: AbortSignal): Promise<AudioInfo> {
  const info =
    (await readHeaders(path).catch(() => undefined)) ??
    (await probe(path, signal).catch((error: unknown) => {
      if (codeOf(error) === "ABORT_ERR") throw error;
      return undefined;
    }));
  if (!info) throw new Error("it is not audio, or it is damaged");
  return info;
}
