// The handler of the audiogen and download queues: one round of one action of one occurrence.

import type { Job as QueueJob } from "bullmq";
import type { Occurrence, Preparation } from "../../shared/database/generated/client.js";
import { InvalidInput } from "../../shared/errors.js";
import { spoolNames } from "../../shared/items/item.js";
import { parseAudiospec } from "../../shared/kinds/audiospec.js";
import type { PreparationJob } from "../../shared/queues/jobs.js";
import { preparationJob, queueOf } from "../../shared/queues/occurrence-jobs.js";
import { seededRandom } from "../../shared/random.js";
import { downloadLeadSeconds } from "../../shared/schedule/action-plans.js";
import { deadlineMs, OPEN_STATES, rulesOf } from "../../shared/schedule/occurrences.js";
import type { Station } from "../../shared/station/station.js";
import { type Generated, generate, type Job, newJob } from "./generate.js";
import { nextRound } from "./next-round.js";
import { storeRound } from "./store-round.js";

const PROGRESS_INTERVAL_MS = 500;
/** How much of the slowest fetch is remembered after each quicker one. */
const FETCH_MEMORY = 0.9;

function progressReporter(job: QueueJob): (fraction: number) => void {
  let lastMs = Number.NEGATIVE_INFINITY;
  return (fraction) => {
    if (fraction < 1 && performance.now() - lastMs < PROGRESS_INTERVAL_MS) return;
    lastMs = performance.now();
    job.updateProgress(Math.round(fraction * 100)).catch(() => {});
  };
}

/** Aborts when the occurrence ends, so that no work goes on for an event that will not air. */
function abortWhenOver(station: Station, { id }: Occurrence): [AbortSignal, () => void] {
  const over = new AbortController();
  const unsubscribe = station.notices.subscribe((notice) => {
    if (notice.type !== "occurrence" || notice.id !== id) return;
    if (!OPEN_STATES.includes(notice.state)) over.abort();
  });
  return [over.signal, unsubscribe];
}

async function run(station: Station, preparation: Preparation, job: Job): Promise<Generated> {
  try {
    return await generate(parseAudiospec(station.registry, preparation.spec), job);
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    const message = `a worker cannot read the action, and may lack a plugin: ${error.message}`;
    return { items: [], problems: [{ message }] };
  }
}

/** Lets a slow download start earlier next time. */
async function rememberFetch({ db }: Station, actionId: number, seconds: number): Promise<void> {
  await db.$executeRaw`
    UPDATE actions SET fetch_seconds = greatest(${seconds}::float8, fetch_seconds * ${FETCH_MEMORY}::float8)
    WHERE id = ${actionId}`;
  if (downloadLeadSeconds(seconds) === downloadLeadSeconds(null)) return;
  await db.$executeRaw`
    UPDATE alarms SET plan_at = least(plan_at, now())
    WHERE action_ids @> ARRAY[${actionId}::int] AND plan_at IS NOT NULL`;
}

export async function prepareAction(
  station: Station,
  job: QueueJob<PreparationJob>,
  handBack: AbortSignal,
): Promise<unknown> {
  const { db, clock, settings, spool, zone } = station;
  const { occurrenceId, revision, position, round } = job.data;
  const preparation = await db.preparation.findFirst({
    where: { occurrenceId, position, round, occurrence: { revision, state: { in: OPEN_STATES } } },
    include: { occurrence: true },
  });
  if (!preparation) return "no longer needed";
  const { occurrence, actionId, queue } = preparation;
  await db.occurrence.updateMany({
    where: { id: occurrenceId, revision, state: "planned" },
    data: { state: "preparing" },
  });

  const log = station.log.child({ occurrence: occurrenceId });
  const ringAtMs = occurrence.at.getTime();
  const [over, stopWatching] = abortWhenOver(station, occurrence);
  const startedAtMs = clock.now();
  const stopTimer = station.metrics.preparationSeconds.startTimer({ queue });
  const work = newJob(
    { ...station, log },
    {
      occurrenceId,
      position,
      owner: occurrenceId,
      purpose: "air",
      airsAtMs: ringAtMs,
      random: seededRandom(ringAtMs + occurrenceId * 7919 + position * 104_729),
      signal: AbortSignal.any([handBack, over]),
      progress: progressReporter(job),
    },
  );
  const generated = await run(station, preparation, work)
    .catch((error: unknown) => (over.aborted ? undefined : Promise.reject(error)))
    .finally(stopWatching);
  if (!generated) return "no longer needed";
  const tookSeconds = stopTimer();

  const { items } = generated;
  const problems = generated.problems.map(({ message }) => message);
  for (const problem of problems) log.warn(problem);
  const next = nextRound({
    round,
    problems: generated.problems,
    startedAtMs,
    nowMs: clock.now(),
    ringAtMs,
    deadlineMs: deadlineMs(ringAtMs, rulesOf(occurrence)),
    lastCheckAtMs: queue === "download" ? ringAtMs - settings.CACHING_TIME * 1000 : undefined,
  });
  const due = await storeRound(station, job.data, { ...next, items, problems });
  if (!due) {
    await spool.remove(spoolNames(items));
    return "no longer needed";
  }
  log.debug(`prepared ${items.length} items for ${job.name}`);
  for (const row of due) {
    await station.queues.add(queueOf(row), [preparationJob(occurrence, row, zone, clock.now())]);
  }
  if (queue === "download" && actionId !== null && items.length > 0) {
    await rememberFetch(station, actionId, tookSeconds);
  }
  return { items: items.map(({ origin }) => origin), problems };
}
