// One pass of ffmpeg over a file, for its loudness, true peak and silent ends.
import {
  FfmpegRefusal,
  INPUT,
  PROGRESS,
  type Run,
  runFfmpeg,
  secondsReached,
} from "../run-ffmpeg.js";
import type { Measurement, Unreadable } from "./measurement.js";

const SILENCE_DB = -55;
const TIMEOUT_MS = 3_600_000;
/** What ffmpeg reports when nothing passes the gate of EBU R128. */
const GATE_LUFS = -70;
const AT_THE_EDGE_SECONDS = 0.06;
const FILTERS = [
  // Some files do not start at time zero, and chained streams start again from it.
  "asetpts=N/SR/TB",
  `silencedetect=noise=${SILENCE_DB}dB:duration=0.1`,
  // A mono file is heard from both speakers.
  "ebur128=peak=true:dualmono=true:framelog=verbose",
];

class Findings {
  loudnessLufs = Number.NaN;
  truePeakDb = Number.NaN;
  leadingSeconds = 0;
  lastSilence: { start: number; end?: number } | undefined;

  read(line: string): void {
    const [, edge, time] = /^\[silencedetect @ \w+\] silence_(start|end): (\S+)/.exec(line) ?? [];
    if (edge === "start") this.lastSilence = { start: Number(time) };
    if (edge === "end" && this.lastSilence) {
      this.lastSilence.end = Number(time);
      if (this.lastSilence.start < AT_THE_EDGE_SECONDS) this.leadingSeconds = Number(time);
    }
    const [, figure, value] = /^ +(I|Peak): +(\S+) (?:LUFS|dBFS)$/.exec(line) ?? [];
    if (figure === "I") this.loudnessLufs = Number(value);
    if (figure === "Peak") this.truePeakDb = Number(value);
  }

  measurement(durationSeconds: number): Measurement {
    const { start = durationSeconds, end = durationSeconds } = this.lastSilence ?? {};
    const reachesTheEnd = end > durationSeconds - AT_THE_EDGE_SECONDS;
    return {
      loudnessLufs: this.loudnessLufs > GATE_LUFS ? this.loudnessLufs : null,
      truePeakDb: Number.isFinite(this.truePeakDb) ? this.truePeakDb : null,
      durationSeconds,
      leadingSilenceSeconds: this.leadingSeconds,
      trailingSilenceSeconds: reachesTheEnd ? Math.max(0, durationSeconds - start) : 0,
    };
  }
}

/** It throws when ffmpeg cannot be run to its end, which says nothing about the file. */
export async function analyse(
  run: Pick<Run, "file" | "signal" | "niceness">,
): Promise<Measurement | Unreadable> {
  const findings = new Findings();
  const input = ["-nostdin", "-nostats", "-threads", "1", ...INPUT, "-map", "0:a:0"];
  const output = ["-af", FILTERS.join(), "-f", "null", "-"];
  try {
    const printed = await runFfmpeg("ffmpeg", [...PROGRESS, ...input, ...output], {
      ...run,
      timeoutMs: TIMEOUT_MS,
      onLogLine: (line) => findings.read(line),
    });
    const durationSeconds = secondsReached(printed);
    if (durationSeconds > 0) return findings.measurement(durationSeconds);
    return { problem: "ffmpeg finds no audio in it" };
  } catch (error) {
    // An ffmpeg that lacks one of our options must not condemn the whole library.
    if (!(error instanceof FfmpegRefusal) || error.isAboutUsage) throw error;
    return { problem: `ffmpeg cannot read it: ${error.message}` };
  }
}
