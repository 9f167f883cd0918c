// Brings spooled items to the loudness target and trims them, as far as time allows.
import { open, rename, stat } from "node:fs/promises";
import { extname } from "node:path";
import { codeOf, messageOf } from "../../../shared/errors.js";
import type { Item } from "../../../shared/items/item.js";
import type { Problem } from "../../../shared/kinds/audio-context.js";
import type { Job } from "../generate.js";
import { measureFile } from "./measure-file.js";
import { airingOf, gainDb, type Measurement, measures, type Unreadable } from "./measurement.js";
import { untilDeadline } from "./until-deadline.js";
import { writeWithGain } from "./write-gain.js";

const KEEP_CLEAR_OF_RING_MS = 1500;
/** Audio that is wanted at once still gets this long, if it needs no analysis but only its tags. */
const TAGGING_MS = 400;

/** How many events' jobs are waiting on an analysis, each in a slot that another event may need. */
let waitingJobs = 0;

interface Levelling {
  item: Item;
  airsAtMs: number;
  result?: Measurement | Unreadable;
}

/** The tagged copy takes the item's name by a rename, so a hard link is never written through. */
async function applyGain({ item, airsAtMs }: Levelling, measurement: Measurement, job: Job) {
  const { spool, settings, owner, signal, clock } = job;
  if (settings.LOUDNESS_TARGET === undefined) return;
  const path = spool.path(item.location);
  const extension = extname(path).slice(1);
  const gain = {
    db: gainDb(measurement, settings.LOUDNESS_TARGET),
    truePeakDb: measurement.truePeakDb ?? 0,
  };
  const file = await open(path);
  const { name } = await spool
    .write(owner, async (copy) => {
      await writeWithGain(file, { path: copy, extension, gain }, signal);
      return { extension };
    })
    .finally(() => file.close());
  // An MPD that fetches the spool over HTTP must not find another file in the middle of a song.
  const tooLate = settings.SPOOL_HTTP_ADDRESS !== undefined && clock.now() > airsAtMs + TAGGING_MS;
  const isWanted = !tooLate && (await stat(path).catch(() => undefined));
  await (isWanted ? rename(spool.path(name), path) : spool.remove([name]));
}

/** It never throws: audio that cannot be levelled airs as it is. */
async function level(levelling: Levelling, job: Job, onAnalysis: () => void): Promise<void> {
  const { item } = levelling;
  try {
    const result = await measureFile(job.spool.path(item.location), job, "soon", onAnalysis);
    levelling.result = result;
    if (!("problem" in result)) await applyGain(levelling, result, job);
  } catch (error) {
    const isGone = codeOf(error) === "ENOENT" && !messageOf(error).startsWith("spawn");
    if (isGone || job.signal.aborted) return;
    job.log.warn(`${item.origin} airs at its own loudness: ${messageOf(error)}`);
  }
}

/** Waits for `work` for as long as that delays nothing. `analysis` settles if one is needed. */
async function waitFor(work: Promise<void>, analysis: Promise<void>, job: Job): Promise<void> {
  const { clock, settings, owner } = job;
  // Under `rigira audiogen` nothing is due.
  if (!job.db) return work;
  const deadlineMs = job.waitUntilMs ?? job.airsAtMs - KEEP_CLEAR_OF_RING_MS;
  const leftMs = (): number => deadlineMs - clock.now();
  const toRingMs = job.airsAtMs - clock.now();
  const taggingMs =
    toRingMs > 0 && owner !== "filler" ? Math.min(TAGGING_MS, toRingMs / 2) : TAGGING_MS;
  await untilDeadline(Promise.race([work, analysis]), Math.max(leftMs(), taggingMs));
  const counted = owner === "filler" ? 0 : 1;
  const slots = Math.min(settings.WORKER_CONCURRENCY, settings.DOWNLOAD_CONCURRENCY);
  if (leftMs() <= 0 || (counted && waitingJobs + 1 >= slots)) return;
  waitingJobs += counted;
  await untilDeadline(work, leftMs());
  waitingJobs -= counted;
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
  const applies = measures(job.settings) && (job.purpose === "air" || !job.db);
  if (!applies || !items.some(({ type }) => type === "spool")) return items;
  let nextMs = Math.max(job.airsAtMs, job.clock.now());
  const all = items.map((item): Levelling => {
    const airsAtMs = nextMs;
    nextMs += (item.durationSeconds ?? 0) * 1000;
    return { item, airsAtMs };
  });
  let onAnalysis = (): void => {};
  const analysis = new Promise<void>((resolve) => {
    onAnalysis = resolve;
  });
  const levelAll = async (): Promise<void> => {
    for (const one of all) if (one.item.type === "spool") await level(one, job, onAnalysis);
  };
  await waitFor(levelAll(), analysis, job);

  const kept: Item[] = [];
  for (const { item, result } of all) {
    if (result && "problem" in result) {
      report({ message: `${item.origin}: ${result.problem}` });
      await job.spool.remove([item.location]);
    } else {
      const trim = job.settings.TRIM_SILENCE ?? false;
      kept.push({ ...item, ...(result && airingOf(result, item.durationSeconds, trim)) });
    }
  }
  return kept;
}
