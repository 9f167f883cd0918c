// Runs generators, and turns what they find into items.

import { messageOf } from "../../shared/errors.js";
import {
  cleanTags,
  type Item,
  needsFallback,
  spoolNames,
  type Tags,
  withFallbackItems,
} from "../../shared/items/item.js";
import type { AudioContext, Problem, Source } from "../../shared/kinds/audio-context.js";
import type { Audiospec } from "../../shared/kinds/audiospec.js";
import type { Owner } from "../../shared/spool/spool.js";
import type { Store } from "../../shared/station/station.js";
import { displayPath } from "../../shared/text/paths.js";
import { maskUrls } from "../../shared/text/secrets.js";
import { inspectAudio } from "./inspect-audio.js";
import { levelItems } from "./loudness/level-items.js";
import { addPicks } from "./rotation/add-picks.js";
import { fileProblem, spoolFile } from "./spool-file.js";

const MAX_ITEMS = 1000;
const MAX_PROBLEMS = 20;
/** How often a kind that picks at random is asked again for tracks that proved unreadable. */
const MAX_REPLACEMENTS = 5;

/** `rigira audiogen` has no database. */
export type JobStore = Pick<Store, "settings" | "clock" | "log" | "spool" | "mpd"> &
  Partial<Pick<Store, "db">>;

/** What the caller gives. The rest of a generator's context is made here. */
export type Job = Omit<AudioContext, "add" | "report"> & {
  owner: Owner;
  /** Until when the items may wait for their analysis. @default shortly before `airsAtMs` */
  waitUntilMs?: number;
};

/** A job for audio that is wanted now, unless `fields` say otherwise. */
export function newJob(
  { settings, clock, log, db, spool, mpd }: JobStore,
  fields: Pick<Job, "owner" | "purpose" | "signal"> & Partial<Job>,
): Job {
  const defaults = { ahead: [], airsAtMs: clock.now(), random: Math.random, progress: () => {} };
  return { settings, clock, log, db, spool, mpd: () => mpd.get(), ...defaults, ...fields };
}

export interface Generated {
  items: Item[];
  problems: Problem[];
}

/** Makes an item of a source, or throws if it cannot air. */
export type ItemMaker = (source: Source, job: Job) => Promise<Item>;

function originOfSource(source: Source): string {
  if (source.origin !== undefined) return source.origin;
  if ("path" in source) return displayPath(source.path);
  return maskUrls("uri" in source ? source.uri : source.stream);
}

function detailsOf(source: Source): Pick<Item, keyof Tags | "origin" | "bookmark"> {
  const given = Object.entries(cleanTags(source)).filter(([, tag]) => tag !== undefined);
  return {
    ...Object.fromEntries(given),
    origin: originOfSource(source),
    bookmark: source.bookmark,
  };
}

async function spooledItem(source: Source, job: Job): Promise<Item> {
  const details = detailsOf(source);
  if ("path" in source) return { ...(await spoolFile(source, job)), ...details };
  const { durationSeconds } = source;
  return "uri" in source
    ? { type: "uri", location: source.uri, durationSeconds, ...details }
    : { type: "stream", location: source.stream, durationSeconds, ...details };
}

/** Says what a source would air as, and leaves the spool alone. Such an item cannot be played. */
export async function describedItem(source: Source, job: Job): Promise<Item> {
  if (!("path" in source)) return spooledItem(source, job);
  const { tags, durationSeconds } = await inspectAudio(source.path, job.signal);
  const details = detailsOf(source);
  return { type: "uri", location: details.origin, durationSeconds, ...tags, ...details };
}

/** Makes items of all that `find` adds. It throws only when `job.signal` aborts. */
export async function collect(
  job: Job,
  find: (context: AudioContext) => Promise<unknown>,
  makeItem: ItemMaker = spooledItem,
): Promise<Generated & { dropped: number }> {
  const found: Item[] = [];
  const problems: Problem[] = [];
  const report = (problem: Problem): void => {
    if (problems.length >= MAX_PROBLEMS) return;
    const message = maskUrls(problem.message).replace(/[\0\p{Surrogate}]/gu, "");
    problems.push({ ...problem, message });
  };
  const add = async (source: Source): Promise<boolean> => {
    job.signal.throwIfAborted();
    if (found.length >= MAX_ITEMS)
      throw new Error(`an action may yield ${MAX_ITEMS} items at most`);
    try {
      found.push(await makeItem(source, job));
      return true;
    } catch (error) {
      report(fileProblem(originOfSource(source), error));
      return false;
    }
  };

  try {
    await find({ ...job, add, report });
  } catch (error) {
    report({ message: messageOf(error) });
  }
  const items = job.signal.aborted ? found : await levelItems(found, job, report);
  if (job.signal.aborted) await job.spool.remove(spoolNames(items));
  job.signal.throwIfAborted();
  return { items, problems, dropped: found.length - items.length };
}

/** Runs one spec, without its fallback. It throws only when `job.signal` aborts. */
export async function generate(
  spec: Audiospec,
  job: Job,
  makeItem?: ItemMaker,
): Promise<Generated> {
  const { kind, fields } = spec;
  const pool = kind.pool?.(fields);
  const tried: Item[] = [];
  const noted: ItemMaker = async (source) => {
    const item = await (makeItem ?? spooledItem)(source, job);
    tried.push(item);
    return item;
  };
  let { items, problems, dropped } = await collect(job, (c) => kind.generate(fields, c), noted);
  for (let round = 0; pool && dropped > 0 && round < MAX_REPLACEMENTS; round++) {
    const more = await collect(job, (context) => addPicks(pool, dropped, context, tried), noted);
    items = [...items, ...more.items];
    problems = [...problems, ...more.problems];
    dropped = more.dropped;
  }
  if (items.length === 0 && problems.length === 0) {
    problems.push({ message: `the ${kind.name} action found no audio` });
  }
  return { items, problems };
}

/** Runs a spec and, where needed, its fallbacks, all in this process. */
export async function generateWithFallbacks(spec: Audiospec, job: Job): Promise<Generated> {
  const own = await generate(spec, job);
  if (!spec.fallback || !needsFallback(own.items)) return own;
  const fallback = await generateWithFallbacks(spec.fallback, job);
  return {
    items: withFallbackItems(own.items, fallback.items),
    problems: [...own.problems, ...fallback.problems],
  };
}
