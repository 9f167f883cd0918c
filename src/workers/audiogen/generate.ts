// Runs generators, and turns what they find into items.
import { messageOf } from "../../shared/errors.js";
import {
  cleanTags,
  type Item,
  needsFallback,
  spoolNames,
  withFallbackItems,
} from "../../shared/items/item.js";
import type { AudioContext, Problem, Source } from "../../shared/kinds/audio-context.js";
import type { Audiospec } from "../../shared/kinds/audiospec.js";
import type { Owner } from "../../shared/spool/spool.js";
import { displayPath } from "../../shared/text/paths.js";
import { maskUrls } from "../../shared/text/secrets.js";
import { fileProblem, spoolFile } from "./spool-file.js";

const MAX_ITEMS = 1000;
const MAX_PROBLEMS = 20;

/** What the caller gives. The rest of a generator's context is made here. */
export type Job = Omit<AudioContext, "add" | "report"> & { owner: Owner };

export interface Generated {
  items: Item[];
  problems: Problem[];
}

function originOf(source: Source): string {
  if (source.origin !== undefined) return source.origin;
  if ("path" in source) return displayPath(source.path);
  return maskUrls("uri" in source ? source.uri : source.stream);
}

async function itemOf(source: Source, job: Job): Promise<Item> {
  const given = Object.entries(cleanTags(source)).filter(([, tag]) => tag !== undefined);
  const details = {
    ...Object.fromEntries(given),
    origin: originOf(source),
    bookmark: source.bookmark,
  };
  if ("path" in source) return { ...(await spoolFile(source, job)), ...details };
  const { durationSeconds } = source;
  return "uri" in source
    ? { type: "uri", location: source.uri, durationSeconds, ...details }
    : { type: "stream", location: source.stream, durationSeconds, ...details };
}

/** Runs one spec, without its fallback. It throws only when `job.signal` aborts. */
export async function generate(spec: Audiospec, job: Job): Promise<Generated> {
  const items: Item[] = [];
  const problems: Problem[] = [];
  const report = (problem: Problem): void => {
    if (problems.length >= MAX_PROBLEMS) return;
    const message = maskUrls(problem.message).replace(/[\0\p{Surrogate}]/gu, "");
    problems.push({ ...problem, message });
  };
  const add = async (source: Source): Promise<boolean> => {
    job.signal.throwIfAborted();
    if (items.length >= MAX_ITEMS)
      throw new Error(`an action may yield ${MAX_ITEMS} items at most`);
    try {
      items.push(await itemOf(source, job));
      return true;
    } catch (error) {
      report(fileProblem(originOf(source), error));
      return false;
    }
  };

  try {
    await spec.kind.generate(spec.fields, { ...job, add, report });
  } catch (error) {
    report({ message: messageOf(error) });
  }
  if (job.signal.aborted) await job.spool.remove(spoolNames(items));
  job.signal.throwIfAborted();
  if (items.length === 0 && problems.length === 0) {
    report({ message: `the ${spec.kind.name} action found no audio` });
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
