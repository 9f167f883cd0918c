import type { FileHandle } from "node:fs/promises";
import { setPriority } from "node:os";
import { giveWay } from "../../shared/right-of-way.js";
import { CANNOT_RUN, spawnGivingWay } from "./spawn-giving-way.js";

/** Only plain containers are allowed, so that a playlist cannot make ffmpeg open other files. */
const FORMATS = "mp3,aac,ogg,flac,wav,aiff,mov,matroska,asf";

/** The arguments that read `Run.file`. Its path would not do, as an argument must be UTF-8. */
export const INPUT = ["-format_whitelist", FORMATS, "-i", "file:/dev/fd/3"];

/** The arguments with which ffmpeg prints how far it has come, for `secondsReached`. */
export const PROGRESS = ["-progress", "pipe:1", "-stats_period", "60"];

/** What is printed beyond this is dropped. */
export const MAX_OUTPUT_LENGTH = 256 * 1024;
const MAX_LINE_LENGTH = 1000;

export interface Run {
  file: FileHandle;
  signal: AbortSignal;
  timeoutMs: number;
  /** From 0 to 19: how readily it gives way to other processes. */
  niceness?: number;
  onLogLine?(line: string): void;
}

/** ffmpeg ran to its end, and found fault with the file. The message is its last word. */
export class FfmpegRefusal extends Error {
  /** Whether the fault is with the arguments instead, as when ffmpeg is too old. */
  get isAboutUsage(): boolean {
    return /option|filter/i.test(this.message);
  }
}

/** Runs ffmpeg or ffprobe on a file, and returns what it prints. */
export async function runFfmpeg(
  program: "ffmpeg" | "ffprobe",
  args: string[],
  { file, signal, timeoutMs, niceness = 0, onLogLine }: Run,
): Promise<string> {
  // Starting a program holds the event loop for several milliseconds.
  await giveWay();
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const child = spawnGivingWay(program, ["-hide_banner", ...args], {
      stdio: ["ignore", "pipe", "pipe", file.fd],
      signal,
      timeout: timeoutMs,
      killSignal: "SIGKILL",
    });
    let [stdout, partLine, lastLine] = ["", "", ""];
    child.stdout?.setEncoding("utf8").on("data", (text: string) => {
      if (stdout.length < MAX_OUTPUT_LENGTH) stdout += text;
    });
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      const lines = (partLine + text).split("\n");
      partLine = lines.pop()?.slice(0, MAX_LINE_LENGTH) ?? "";
      for (const line of lines) onLogLine?.(line);
      lastLine = lines.findLast((line) => /error|invalid/i.test(line)) ?? lastLine;
    });
    child.on("error", reject).on("close", (code) => {
      const cause = lastLine.replace(/^.*: /, "").slice(0, 200) || `it exited with ${code}`;
      // ffmpeg exits with 255 when it is told to stop, which says nothing about the file.
      if (code === null || code === 255) reject(new Error(`${program} was stopped`));
      else if (CANNOT_RUN.includes(code)) reject(new Error(`${program} cannot be run; install it`));
      else if (code === 0) resolve(stdout);
      else reject(new FfmpegRefusal(cause));
    });
    try {
      if (child.pid !== undefined && niceness > 0) setPriority(child.pid, niceness);
    } catch {
      // It has ended already, or this process is nicer still.
    }
  });
}

/** How much audio a run with `PROGRESS` went through. NaN if it printed no time. */
export function secondsReached(printed: string): number {
  return Number([...printed.matchAll(/^out_time_us=(\d+)/gm)].at(-1)?.[1]) / 1e6;
}
