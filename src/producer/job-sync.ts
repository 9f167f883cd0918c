import { randomUUID } from "node:crypto";
import { batches } from "../shared/batches.js";
import type { QueueName } from "../shared/queues/jobs.js";
import {
  type JobOccurrence,
  type JobPreparation,
  playoutJob,
  preparationJob,
  queueOf,
} from "../shared/queues/occurrence-jobs.js";
import type { NewJob } from "../shared/queues/queues.js";
import type { Station } from "../shared/station/station.js";

const BATCH = 50;

type OpenOccurrence = JobOccurrence & { preparations: JobPreparation[] };
type Wanted = {
  queue: "playout" | "audiogen" | "download";
  job: NewJob<"playout" | "audiogen" | "download">;
};

/** Keeps Redis holding the jobs that the open occurrences need, and no others. */
export class JobSync {
  /** The jobs that Redis is known to have, by id. */
  #added = new Map<string, QueueName>();
  #canary: string | undefined;

  constructor(private readonly station: Pick<Station, "db" | "zone" | "clock" | "queues">) {}

  /** False when the last sync found no open occurrence, so that there is nothing to watch over. */
  mayHaveWork = true;

  /** Whether Redis has lost what was put there. */
  async wasEmptied(): Promise<boolean> {
    const { queues } = this.station;
    return (await queues.redis.get(queues.key("canary"))) !== this.#canary;
  }

  /** With `distrust`, adds every job again, which changes nothing for those that exist. */
  async sync(distrust: boolean): Promise<void> {
    const { queues } = this.station;
    this.mayHaveWork = true;
    if (await this.wasEmptied()) {
      const canary = randomUUID();
      await queues.redis.set(queues.key("canary"), canary);
      this.#added.clear();
      this.#canary = canary;
    }

    const wanted = new Map<string, Wanted>();
    for (const occurrence of await this.#openOccurrences()) {
      for (const one of this.#jobsOf(occurrence)) wanted.set(one.job.opts?.jobId ?? "", one);
    }
    const missing = [...wanted].flatMap(([id, one]) =>
      distrust || !this.#added.has(id) ? one : [],
    );
    for (const batch of batches(missing, BATCH)) {
      for (const name of ["audiogen", "download", "playout"] as const) {
        await queues.add(
          name,
          batch.filter(({ queue }) => queue === name).map(({ job }) => job),
        );
      }
    }
    for (const [id, queue] of this.#added) {
      if (!wanted.has(id)) await this.#removeIfWaiting(queue, id);
    }
    this.#added = new Map([...wanted].map(([id, { queue }]) => [id, queue]));
    this.mayHaveWork = wanted.size > 0;
  }

  #openOccurrences(): Promise<OpenOccurrence[]> {
    return this.station.db.$prepared("wanted_jobs")<OpenOccurrence>`
      SELECT id, revision, alarm_id AS "alarmId", nick, at, (
        SELECT coalesce(json_agg(json_build_object('position', position, 'round', round,
          'queue', queue, 'dueAt', extract(epoch FROM due_at) * 1000)), '[]')
        FROM preparations WHERE occurrence_id = occurrences.id AND due_at IS NOT NULL
      ) AS preparations
      FROM occurrences WHERE state IN ('planned', 'preparing', 'ready') ORDER BY at`;
  }

  #jobsOf(occurrence: OpenOccurrence): Wanted[] {
    const { zone, clock } = this.station;
    return [
      { queue: "playout", job: playoutJob(occurrence, zone, clock.now()) },
      ...occurrence.preparations.map((row) => ({
        queue: queueOf(row),
        job: preparationJob(occurrence, row, zone, clock.now()),
      })),
    ];
  }

  /** Finished jobs stay, as the history that Bull Board shows. */
  async #removeIfWaiting(name: QueueName, id: string): Promise<void> {
    const queue = this.station.queues.queue(name);
    const state = await queue.getJobState(id);
    if (state === "delayed" || state === "waiting") await queue.remove(id);
  }
}
