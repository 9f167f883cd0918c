import { stat } from "node:fs/promises";
import { z } from "zod";
import { batches } from "../../../shared/batches.js";
import { pause } from "../../../shared/clock.js";
import type { AudioContext } from "../../../shared/kinds/audio-context.js";
import { durationField, pathField } from "../../../shared/kinds/fields.js";
import { defineActionKind } from "../../../shared/kinds/kinds.js";
import { displayPath } from "../../../shared/text/paths.js";
import { formatDuration } from "../../../shared/timegen/duration.js";
import { localPath } from "../find-file.js";
import { stampOf, statEach, walkAudio } from "../library/folders.js";
import { fileProblem } from "../spool-file.js";

/** How many of the newest files are tried, when each before it is bad or unfinished. */
const MAX_TRIED = 25;
const STATS_AT_ONCE = 32;
/** Even with the ring at hand, a file that was just written is watched for this long. */
const MIN_WATCH_MS = 300;
const KEEP_CLEAR_OF_RING_MS = 1000;

interface Found {
  path: Buffer;
  modifiedMs: number;
}

async function newestFiles(root: string, signal: AbortSignal): Promise<Found[]> {
  let newest: Found[] = [];
  for await (const files of walkAudio(root, signal)) {
    for (const batch of batches(files, STATS_AT_ONCE)) {
      const allStats = await statEach(batch);
      for (const [at, path] of batch.entries()) {
        const stats = allStats[at];
        if (stats) newest.push({ path, modifiedMs: stats.mtimeMs });
      }
      newest = newest
        .sort((a, b) => b.modifiedMs - a.modifiedMs || b.path.compare(a.path))
        .slice(0, MAX_TRIED);
    }
  }
  return newest;
}

/** Watches a file that was written moments ago, until it has been quiet for long enough. */
async function isBeingWritten(path: Buffer, context: AudioContext): Promise<boolean> {
  const { settings, clock, airsAtMs, purpose, signal } = context;
  const before = await stat(path).catch(() => undefined);
  if (!before || purpose === "simulation") return false;
  const quietForMs = Math.abs(Date.now() - before.mtimeMs);
  const lacksMs = settings.UPLOAD_QUIET_SECS * 1000 - quietForMs;
  if (lacksMs <= 0) return false;
  const spareMs = purpose === "air" ? airsAtMs - clock.now() - KEEP_CLEAR_OF_RING_MS : lacksMs;
  for (let leftMs = Math.min(lacksMs, Math.max(spareMs, MIN_WATCH_MS)); leftMs > 0; ) {
    await pause(MIN_WATCH_MS, signal);
    leftMs -= MIN_WATCH_MS;
    const after = await stat(path).catch(() => undefined);
    if (!after || stampOf(after) !== stampOf(before)) return true;
  }
  return false;
}

export const mostrecent = defineActionKind({
  name: "mostrecent",
  description: "The audio file in a folder that was modified last",
  schema: z.object({
    path: pathField.describe("The folder to look in, with all that is below it"),
    maxage: durationField().optional().describe("An older file is not played. 0 means no limit"),
  }),
  onlyReads: () => true,
  localPaths: ({ path }) => [localPath(path)],
  async generate({ path, maxage }, context) {
    const { add, report, clock, signal } = context;
    const root = localPath(path);
    const files = await newestFiles(root, signal).catch((error: unknown) => {
      throw new Error(fileProblem(root, error).message);
    });
    if (files.length === 0) throw new Error(`${root}: it holds no audio files`);
    const nowMs = context.purpose === "simulation" ? context.airsAtMs : clock.now();
    const unfinished: string[] = [];
    let added = false;
    for (const file of files) {
      const name = displayPath(file.path);
      const ageSeconds = (nowMs - file.modifiedMs) / 1000;
      if (maxage && ageSeconds > maxage) {
        const [age, limit] = [ageSeconds, maxage].map(formatDuration);
        report({ message: `${name}: it is ${age} old, and maxage is ${limit}` });
        break;
      }
      if (await isBeingWritten(file.path, context)) unfinished.push(name);
      else added = await add({ path: file.path });
      if (added) break;
    }
    for (const name of unfinished) {
      const message = `${name}: it is still being written`;
      report(added ? { message } : { message, retryAfterMs: 0 });
    }
  },
});
