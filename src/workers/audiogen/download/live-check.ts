// Tells a live stream from a file, so that a download of one stops early.
import type { IncomingHttpHeaders } from "node:http";
import { pause } from "../../../shared/clock.js";

const ASSUMED_BITS_PER_SECOND = 320_000;
/** Allows for a variable bit rate, and for a server that sends in bursts. */
const PACE_MARGIN = 2;

/** Icecast and SHOUTcast say so. They give a length only for a file, or one that no file has. */
export function announcesLive(headers: IncomingHttpHeaders): boolean {
  const length = Number(headers["content-length"] ?? Number.POSITIVE_INFINITY);
  return length >= 2 ** 30 - 1 && Object.keys(headers).some((name) => /^ic[ey]-/.test(name));
}

export function mayBeLive(headers: IncomingHttpHeaders): boolean {
  const marksOfAFile = ["content-length", "content-range", "content-disposition", "etag"];
  return !marksOfAFile.some((name) => name in headers);
}

async function bitsPerSecond(path: string): Promise<number> {
  const { parseFile } = await import("music-metadata");
  const found = await parseFile(path, { skipCovers: true }).catch(() => undefined);
  return found?.format.bitrate || ASSUMED_BITS_PER_SECOND;
}

/**
 * Watches a growing file until `signal` aborts. True as soon as it grows steadily, yet hardly faster
 * than it plays. The first quarter of the time is left out: a stream opens with a burst.
 */
export async function arrivesAtLivePace(
  file: { path: string; bytes(): number },
  seconds: number,
  signal: AbortSignal,
): Promise<boolean> {
  const stepMs = (seconds * 1000) / 4;
  const sizes: number[] = [];
  for (await pause(stepMs, signal); !signal.aborted; await pause(stepMs, signal)) {
    sizes.push(file.bytes());
    if (sizes.length < 4) continue;
    const [first = 0, second = 0, third = 0, last = 0] = sizes;
    sizes.shift();
    if (first === second || third === last) continue;
    const pace = ((last - first) * 8) / (seconds * 0.75);
    if (pace <= PACE_MARGIN * (await bitsPerSecond(file.path))) return true;
  }
  return false;
}
