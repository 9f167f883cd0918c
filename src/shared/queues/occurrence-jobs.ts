// The jobs of an occurrence. Their ids derive from it, so adding one twice is harmless.
import type { Occurrence, Preparation } from "../database/generated/client.js";
import { nameOf } from "../schedule/occurrences.js";
import type { Zone } from "../timegen/zone.js";
import type { NewJob } from "./queues.js";

/** A delayed job is tens of milliseconds late, and a fade starts before the ring. */
export const PLAYOUT_LEAD_MS = 15_000;

/** A handler throws only when PostgreSQL fails it, so the job waits for that to pass. */
const RETRY_UNTIL_IT_WORKS = { attempts: 3600, backoff: { type: "fixed", delay: 1000 } };

export type JobOccurrence = Pick<Occurrence, "id" | "revision" | "alarmId" | "nick" | "at">;
export type JobPreparation = Pick<Preparation, "position" | "round" | "queue"> & {
  dueAt: Date | number | null;
};

function jobName(occurrence: JobOccurrence, zone: Zone): string {
  return `${nameOf(occurrence)} at ${zone.local(occurrence.at)}`;
}

export function playoutJob(
  occurrence: JobOccurrence,
  zone: Zone,
  nowMs: number,
): NewJob<"playout"> {
  const { id, revision, at } = occurrence;
  return {
    name: jobName(occurrence, zone),
    data: { type: "occurrence", occurrenceId: id },
    opts: { jobId: `play-${id}-${revision}`, delay: Math.max(0, +at - PLAYOUT_LEAD_MS - nowMs) },
  };
}

export function preparationJob(
  occurrence: JobOccurrence,
  { position, round, dueAt }: JobPreparation,
  zone: Zone,
  nowMs: number,
): NewJob<"audiogen" | "download"> {
  const { id, revision } = occurrence;
  return {
    name: jobName(occurrence, zone),
    data: { occurrenceId: id, revision, position, round },
    opts: {
      ...RETRY_UNTIL_IT_WORKS,
      jobId: `prepare-${id}-${revision}-${position}-${round}`,
      delay: Math.max(0, Number(dueAt) - nowMs),
    },
  };
}

export function queueOf(preparation: JobPreparation): "audiogen" | "download" {
  return preparation.queue === "download" ? "download" : "audiogen";
}
