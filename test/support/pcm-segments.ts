// From what the reader saw to what a listener heard. Everything here is pure.

export const RATE = 44_100;

/** A few cycles. `pitch` is 0 for silence and NaN for sound without one. `start` counts samples. */
export interface RawFrame {
  start: number;
  samples: number;
  pitch: number;
  power: number;
}

/** One read from the fifo, with the frames that ended in it. */
export interface Read {
  atMs: number;
  start: number;
  frames: RawFrame[];
}

export interface Frame {
  startMs: number;
  endMs: number;
  pitch: number;
  power: number;
}

/** A stretch of one sound, in epoch milliseconds. `mixed` is sound of no one pitch: a crossfade. */
export interface Segment {
  pitch: number | "silence" | "mixed";
  startMs: number;
  endMs: number;
  /** RMS level in dBFS. */
  levelDb: number;
}

const LOOK_AHEAD_MS = 200;
/** A writer may be this late and then catch up without a gap, as with a sound card's buffer. */
const BUFFER_MS = 500;
const SHORTEST_SEGMENT_MS = 30;
/** The last piece of audio is still playing, or the next is a little late. */
export const TAIL_MS = 300;

const toMs = (samples: number) => (samples * 1000) / RATE;

/**
 * Gives each frame its time. A read can be late but never early, so of the reads that follow
 * closely, the one that is least late says where the stream stands against the clock.
 */
export function timeFrames(reads: Read[]): Frame[] {
  const zeros = reads.map((read) => read.atMs - toMs(read.start));
  let previous = Number.NEGATIVE_INFINITY;
  const bestZeros = reads.map((read, index) => {
    let best = Number.POSITIVE_INFINITY;
    for (let i = index; (reads[i]?.atMs ?? Number.NaN) <= read.atMs + LOOK_AHEAD_MS; i++) {
      best = Math.min(best, zeros[i] ?? best);
    }
    const own = zeros[index] ?? best;
    // At a skip the writer jumps ahead of its own pace. That must not move what came before.
    previous = Math.max(best, own - BUFFER_MS, Math.min(previous, own));
    return previous;
  });
  return reads.flatMap((read, index) =>
    read.frames.map(({ start, samples, pitch, power }) => {
      const startMs = (bestZeros[start < read.start ? index - 1 : index] ?? 0) + toMs(start);
      return { startMs, endMs: startMs + toMs(samples), pitch, power };
    }),
  );
}

export function levelOf(frames: Frame[]): number {
  const weight = (frame: Frame) => frame.endMs - frame.startMs;
  const energy = frames.reduce((sum, frame) => sum + frame.power * weight(frame), 0);
  const length = frames.reduce((sum, frame) => sum + weight(frame), 0);
  return 10 * Math.log10(length > 0 ? energy / length : 0);
}

interface Run {
  pitch: number;
  startMs: number;
  endMs: number;
  frames: Frame[];
}

function alike(a: number, b: number): boolean {
  return Object.is(a, b) || Math.abs(a - b) <= 0.02 * a;
}

function append(runs: Run[], next: Run): void {
  const last = runs.at(-1);
  if (last && alike(last.pitch, next.pitch)) {
    last.endMs = next.endMs;
    for (const frame of next.frames) last.frames.push(frame);
  } else {
    runs.push(next);
  }
}

function runsOf(frames: Frame[]): Run[] {
  const runs: Run[] = [];
  for (const frame of frames) {
    const { pitch, startMs, endMs } = frame;
    const lastEndMs = runs.at(-1)?.endMs ?? startMs;
    if (startMs - lastEndMs > 5)
      append(runs, { pitch: 0, startMs: lastEndMs, endMs: startMs, frames: [] });
    append(runs, { pitch, startMs, endMs, frames: [frame] });
  }
  return runs;
}

const isShort = (run: Run) => run.endMs - run.startMs < SHORTEST_SEGMENT_MS;

/** Scraps between two sounds become `mixed` where they add up, and else join a neighbour. */
function withoutScraps(runs: Run[]): Run[] {
  const grouped: Run[] = [];
  for (const run of runs) append(grouped, isShort(run) ? { ...run, pitch: Number.NaN } : run);
  const kept: Run[] = [];
  let scrap: Run | undefined;
  for (const run of grouped) {
    if (run.endMs - run.startMs < (Number.isNaN(run.pitch) ? 3 : 1) * SHORTEST_SEGMENT_MS) {
      scrap = run;
      continue;
    }
    // After silence the first audible scrap is the onset; after a tone it is that tone's end.
    const afterSilence = !kept.at(-1)?.pitch;
    const onset = afterSilence ? scrap?.frames.find((frame) => frame.pitch !== 0) : undefined;
    append(kept, { ...run, startMs: onset?.startMs ?? run.startMs });
    scrap = undefined;
  }
  return kept;
}

function pitchOf(run: Run, known: number[]): Segment["pitch"] {
  if (Number.isNaN(run.pitch)) return "mixed";
  if (run.pitch === 0) return "silence";
  const median =
    run.frames.map(({ pitch }) => pitch).sort((a, b) => a - b)[run.frames.length >> 1] ?? 0;
  const [nearest] = known.toSorted((a, b) => Math.abs(a - median) - Math.abs(b - median));
  return nearest !== undefined && alike(nearest, median) ? nearest : Math.round(median);
}

/** What was heard from the first audio until `nowMs`. Time without any PCM is silence. */
export function toSegments(frames: Frame[], known: number[], nowMs: number): Segment[] {
  const runs = runsOf(frames);
  const endMs = runs.at(-1)?.endMs ?? nowMs;
  if (nowMs - endMs > TAIL_MS) append(runs, { pitch: 0, startMs: endMs, endMs: nowMs, frames: [] });
  const segments: Segment[] = [];
  for (const run of withoutScraps(runs)) {
    const pitch = pitchOf(run, known);
    const last = segments.at(-1);
    if (last) last.endMs = last.pitch === pitch ? run.endMs : run.startMs;
    if (last?.pitch === pitch) continue;
    segments.push({ pitch, startMs: run.startMs, endMs: run.endMs, levelDb: levelOf(run.frames) });
  }
  return segments;
}
