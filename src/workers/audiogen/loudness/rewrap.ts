// Writes a file again, with a gain that MPD applies. The audio itself is copied bit for bit.
import { appendFile, type FileHandle } from "node:fs/promises";
import { INPUT, runFfmpeg } from "../run-ffmpeg.js";

const TIMEOUT_MS = 600_000;
/** Opus counts its gain towards -23 LUFS and ReplayGain towards -18. MPD adds the difference. */
const OPUS_REFERENCE_DB = 5;

interface Container {
  muxer: string;
  options?: string[];
  /** For those that have no tags of their own in which MPD looks for a gain. */
  needsApeTag?: boolean;
  /** For those in which MPD seeks a second or so wide of the mark, or not at all. */
  seeksBadly?: boolean;
}

const CONTAINERS: Record<string, Container> = {
  mp3: { muxer: "mp3" },
  flac: { muxer: "flac" },
  ogg: { muxer: "ogg", seeksBadly: true },
  opus: { muxer: "opus", seeksBadly: true },
  m4a: { muxer: "mp4", options: ["-movflags", "use_metadata_tags+faststart"] },
  mka: { muxer: "matroska" },
  wma: { muxer: "asf", needsApeTag: true },
  wav: { muxer: "wav", needsApeTag: true },
  aiff: { muxer: "aiff", options: ["-write_id3v2", "1"], needsApeTag: true },
  aac: { muxer: "adts", needsApeTag: true, seeksBadly: true },
};

export interface Gain {
  db: number;
  truePeakDb: number;
}

/** An empty value removes a tag that the file brought with it. */
function gainTags({ db, truePeakDb }: Gain, extension: string): Record<string, string> {
  const isOpus = extension === "opus";
  return {
    REPLAYGAIN_TRACK_GAIN: isOpus ? "" : `${db.toFixed(2)} dB`,
    REPLAYGAIN_TRACK_PEAK: isOpus ? "" : (10 ** (truePeakDb / 20)).toFixed(6),
    REPLAYGAIN_ALBUM_GAIN: "",
    REPLAYGAIN_ALBUM_PEAK: "",
    R128_TRACK_GAIN: isOpus ? String(Math.round((db - OPUS_REFERENCE_DB) * 256)) : "",
    R128_ALBUM_GAIN: "",
  };
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value, index * 4);
  return bytes;
}

/** An APEv2 tag. MPD looks for one at the end of a file of any format. */
function apeTag(tags: Record<string, string>): Buffer {
  const items = Object.entries(tags)
    .filter(([, value]) => value !== "")
    .map(([key, value]) =>
      Buffer.concat([words(value.length, 0), Buffer.from(`${key}\0${value}`)]),
    );
  const body = Buffer.concat(items);
  const [version, footerBytes] = [2000, 32];
  const footer = words(version, body.length + footerBytes, items.length, 0, 0, 0);
  return Buffer.concat([body, Buffer.from("APETAGEX"), footer]);
}

/** Whether a silent start has to be cut from the file, since a range would miss its mark. */
export function seeksBadly(extension: string): boolean {
  return CONTAINERS[extension]?.seeksBadly ?? false;
}

export interface Rewrap {
  /** The format of the file, and of the copy. */
  extension: string;
  gain: Gain | undefined;
  /** How much to leave out at the start. */
  cutSeconds: number;
}

export async function rewrap(
  file: FileHandle,
  copyPath: string,
  { extension, gain, cutSeconds }: Rewrap,
  signal: AbortSignal,
): Promise<void> {
  const container = CONTAINERS[extension];
  if (!container) throw new Error(`${extension} files cannot be tagged`);
  const tags = gain ? gainTags(gain, extension) : {};
  const tagging = Object.entries(tags).flatMap(([key, value]) =>
    ["-metadata", "-metadata:s:a:0"].flatMap((option) => [option, `${key}=${value}`]),
  );
  const input = ["-nostdin", "-v", "error", ...INPUT, "-map", "0:a:0", "-c", "copy"];
  const cut = cutSeconds > 0 ? ["-ss", String(cutSeconds)] : [];
  const output = [...(container.options ?? []), "-f", container.muxer, `file:${copyPath}`];
  const run = { file, signal, timeoutMs: TIMEOUT_MS };
  await runFfmpeg("ffmpeg", [...input, ...cut, ...tagging, ...output], run);
  if (gain && container.needsApeTag) await appendFile(copyPath, apeTag(tags));
}
