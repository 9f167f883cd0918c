// Brings spooled items to the loudness target and trims them, as far as time allows.

import { untilDeadline } from "../../../shared/clock.js";
import type { Item } from "../../../shared/items/item.js";
import type { Problem } from "../../../shared/kinds/audio-context.js";
import type { Job } from "../generate.js";
import { Levelling } from "./levelling.js";
import { measures } from "./measurement.js";

const KEEP_CLEAR_OF_RING_MS = 1500;
/** Audio that is wanted at once still gets this long, if it needs no analysis but only its tags. */
const TAGGING_MS = 400;

/** How many events' jobs are waiting on an analysis, each in a slot that another event may need. */
let waitingJobs = 0;

/** Waits for `work` for as long as that delays nothing. `analysis` settles if one is needed. */
async function waitFor(work: Promise<void>, analysis: Promise<void>, job: Job): Promise<void> {
  const { clock, settings } = job;
  // Under `rigira audiogen` nothing is due.
  if (!job.db) return work;
  const isEvent = job.owner !== "filler";
  const deadlineMs = job.waitUntilMs ?? job.airsAtMs - KEEP_CLEAR_OF_RING_MS;
  const leftMs = (): number => deadlineMs - clock.now();
  const toRingMs = job.airsAtMs - clock.now();
  const taggingMs = isEvent && toRingMs > 0 ? Math.min(TAGGING_MS, toRingMs / 2) : TAGGING_MS;
  await untilDeadline(Promise.race([work, analysis]), Math.max(leftMs(), taggingMs));
  if (leftMs() <= 0) return;
  if (!isEvent) return untilDeadline(work, leftMs());
  const slots = Math.min(settings.WORKER_CONCURRENCY, settings.DOWNLOAD_CONCURRENCY);
  if (waitingJobs + 1 >= slots) return;
  waitingJobs++;
  await untilDeadline(work, leftMs());
  waitingJobs--;
}

/**
 * Returns the items with their ranges and true lengths, and without those that ffmpeg cannot read.
 * Work that is not done in time goes on afterwards: the gain can still be added until a file plays.
 */
export async function levelItems(
  items: Item[],
  job: Job,
  report: (problem: Problem) => void,
): Promise<Item[]> {
  if (!measures(job.settings) || (job.purpose !== "air" && job.db)) return items;
  const levellings = new Map<Item, Levelling>();
  let airsAtMs = job.airsAtMs;
  for (const item of items) {
    if (item.type === "spool") levellings.set(item, new Levelling(item, airsAtMs, job));
    airsAtMs += (item.durationSeconds ?? 0) * 1000;
  }
  if (levellings.size === 0) return items;

  let onAnalysis = (): void => {};
  const analysis = new Promise<void>((resolve) => {
    onAnalysis = resolve;
  });
  const runAll = async (): Promise<void> => {
    for (const levelling of levellings.values()) await levelling.run(onAnalysis);
  };
  await waitFor(runAll(), analysis, job);

  const kept: Item[] = [];
  for (const item of items) {
    const taken = levellings.get(item)?.take() ?? item;
    if ("problem" in taken) {
      report({ message: `${item.origin}: ${taken.problem}` });
      await job.spool.remove([item.location]);
    } else {
      kept.push(taken);
    }
  }
  return kept;
}
