import { execFile } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { copyFile, mkdir, rename } from "node:fs/promises";
import { dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { tempDir } from "./temp-dir.js";

export interface Tone {
  /** In Hz, from 200 to 5000. Keep a test's pitches at least 5% apart. */
  pitch: number;
  /** Default 2. */
  seconds?: number;
  /**
   * A file ending that ffmpeg knows. The default is that of the path, or else `flac`. MPD plays
   * an MP3 with about 25 ms of silence at each end.
   */
  format?: string;
  /** RMS level in dBFS, the measure that a heard segment has too. Default -15. */
  levelDb?: number;
  tags?: Record<string, string>;
  /** Seconds of silence around the tone. */
  silenceBefore?: number;
  silenceAfter?: number;
}

const CACHE = fileURLToPath(new URL("../../node_modules/.cache/tones", import.meta.url));

/** Every pitch made so far. What is heard is rounded to the nearest of them. */
export const knownPitches = new Set<number>();

async function cached(tone: Tone, format: string): Promise<string> {
  const {
    pitch,
    seconds = 2,
    levelDb = -15,
    tags = {},
    silenceBefore = 0,
    silenceAfter = 0,
  } = tone;
  const peak = Math.SQRT2 * 10 ** (levelDb / 20);
  const wave = `${peak}*sin(2*PI*${pitch}*t)*between(t,${silenceBefore},${silenceBefore + seconds})`;
  const args = [
    ...[
      "-f",
      "lavfi",
      "-i",
      `aevalsrc='${wave}':s=44100:d=${silenceBefore + seconds + silenceAfter}`,
    ],
    ...["-af", "pan=stereo|c0=c0|c1=c0"],
    ...(format === "flac" ? ["-sample_fmt", "s16"] : []),
    ...Object.entries(tags).flatMap(([name, value]) => ["-metadata", `${name}=${value}`]),
  ];
  const file = join(CACHE, `${createHash("sha1").update(args.join("\0")).digest("hex")}.${format}`);
  if (existsSync(file)) return file;
  await mkdir(CACHE, { recursive: true });
  const draft = join(CACHE, `${randomUUID()}.${format}`);
  await promisify(execFile)("ffmpeg", ["-nostdin", "-v", "error", ...args, draft]);
  await rename(draft, file);
  return file;
}

/** Writes a stereo sine tone at `path`, making its folder too, and returns the path. */
export async function writeTone(path: string, tone: Tone): Promise<string> {
  knownPitches.add(tone.pitch);
  await mkdir(dirname(path), { recursive: true });
  await copyFile(
    await cached(tone, tone.format ?? (extname(path).slice(1).toLowerCase() || "flac")),
    path,
  );
  return path;
}

/** A tone in a new folder. */
export function toneFile(tone: Tone): Promise<string> {
  return writeTone(join(tempDir(), `${tone.pitch}.${tone.format ?? "flac"}`), tone);
}

/** A new folder with a tone of each pitch, named `PITCH.FORMAT`. */
export async function toneFolder(
  pitches: number[],
  tone: Omit<Tone, "pitch"> = {},
): Promise<string> {
  const dir = tempDir();
  const format = tone.format ?? "flac";
  await Promise.all(
    pitches.map((pitch) => writeTone(join(dir, `${pitch}.${format}`), { ...tone, pitch })),
  );
  return dir;
}
