import { execFileSync } from "node:child_process";
import { once } from "node:events";
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
} from "node:worker_threads";
import { onCleanUp } from "./clean-up.js";
import { levelOf, RATE, type Read, type Segment, timeFrames, toSegments } from "./pcm-segments.js";
import { knownPitches } from "./tone.js";
import { waitFor } from "./wait-for.js";

/** A stretch of time in epoch milliseconds. The default is everything so far. */
export interface Span {
  fromMs?: number;
  toMs?: number;
}

/** On a busy machine, MPD is now and then kept off the processor for up to this long. */
const DROPOUT_MS = 400;

/** What went on air. Two files of one pitch, played back to back, are one segment. */
export class Pcm {
  private readonly reads: Read[] = [];

  private constructor(private readonly port: MessagePort) {}

  /** Makes a fifo at `path`, and listens to it for 44.1 kHz 16-bit mono. */
  static async listen(path: string): Promise<Pcm> {
    execFileSync("mkfifo", ["-m", "666", path]);
    const { port1, port2 } = new MessageChannel();
    const worker = new Worker(new URL("pcm-reader.js", import.meta.url), {
      workerData: { fifo: path, rate: RATE, port: port2 },
      transferList: [port2],
      execArgv: [],
    });
    await once(worker, "message");
    worker.unref();
    onCleanUp(() => worker.terminate());
    return new Pcm(port1);
  }

  private frames() {
    for (let got = receiveMessageOnPort(this.port); got; got = receiveMessageOnPort(this.port)) {
      this.reads.push(got.message);
    }
    return timeFrames(this.reads);
  }

  /** The segments that overlap the span, uncut. They begin with the first PCM. */
  segments({ fromMs = 0, toMs = Number.POSITIVE_INFINITY }: Span = {}): Segment[] {
    const nowMs = Date.now();
    return toSegments(this.frames(), [...knownPitches], nowMs).filter(
      (segment) => segment.endMs > fromMs && segment.startMs < toMs,
    );
  }

  /** As `segments`, but a tone that a dropout has split is one. `longestGapMs` sees every dropout. */
  private sounds(span?: Span): Segment[] {
    const joined: Segment[] = [];
    for (const segment of this.segments(span)) {
      const before = joined.findLast(({ pitch }) => typeof pitch === "number");
      if (before?.pitch === segment.pitch && segment.startMs - before.endMs < DROPOUT_MS) {
        joined.splice(joined.indexOf(before), Number.POSITIVE_INFINITY, {
          ...before,
          endMs: segment.endMs,
        });
      } else {
        joined.push(segment);
      }
    }
    return joined;
  }

  /** The pitches in the order heard. One comes twice in a row only if silence parted the two. */
  pitches(span?: Span): number[] {
    return this.sounds(span).flatMap(({ pitch }) => (typeof pitch === "number" ? [pitch] : []));
  }

  /** Each time that a pitch was heard. */
  heard(pitch: number, span?: Span): Segment[] {
    return this.sounds(span).filter((segment) => segment.pitch === pitch);
  }

  /** What is heard at present. */
  current(): Segment["pitch"] {
    return this.segments().at(-1)?.pitch ?? "silence";
  }

  /** The longest silence inside the span, counted from the first sound ever. */
  longestGapMs({ fromMs = 0, toMs = Number.POSITIVE_INFINITY }: Span = {}): number {
    const gaps = this.segments().filter(({ pitch }, index) => pitch === "silence" && index > 0);
    return Math.max(
      0,
      ...gaps.map((gap) => Math.min(gap.endMs, toMs) - Math.max(gap.startMs, fromMs)),
    );
  }

  /** The RMS level in dBFS over a span, which shows a fade. */
  levelDb({ fromMs = 0, toMs = Number.POSITIVE_INFINITY }: Span = {}): number {
    return levelOf(this.frames().filter(({ startMs }) => startMs >= fromMs && startMs < toMs));
  }

  /** Waits for a pitch that starts at `fromMs` or later; with `ended`, until it is over too. */
  waitForPitch(
    pitch: number,
    { fromMs = 0, ended = false, timeoutMs = 30_000 } = {},
  ): Promise<Segment> {
    const find = () =>
      this.sounds()
        .filter(({ pitch, startMs, endMs }) => pitch !== "silence" || endMs - startMs > DROPOUT_MS)
        .slice(0, ended ? -1 : undefined)
        .find((segment) => segment.pitch === pitch && segment.startMs >= fromMs);
    return this.until(find, `${pitch} Hz${ended ? " to end" : ""}`, timeoutMs);
  }

  /** Waits for any sound that lasts beyond `fromMs`. */
  waitForSound({ fromMs = 0, timeoutMs = 30_000 } = {}): Promise<Segment> {
    const find = () => this.segments({ fromMs }).find(({ pitch }) => pitch !== "silence");
    return this.until(find, "sound", timeoutMs);
  }

  /** One segment a line, for a failure message. */
  describe(): string {
    const lines = this.segments().map(({ pitch, startMs, endMs, levelDb }) => {
      const time = new Date(startMs).toISOString().slice(11, 23);
      return `${time}  ${pitch}  ${Math.round(endMs - startMs)} ms  ${levelDb.toFixed(1)} dBFS`;
    });
    return lines.join("\n") || "nothing was heard";
  }

  private until(find: () => Segment | undefined, what: string, timeoutMs: number) {
    return waitFor(find, { what, timeoutMs, everyMs: 50, explain: () => this.describe() });
  }
}
