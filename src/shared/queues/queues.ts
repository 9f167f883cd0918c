// The only module that creates BullMQ's queues and workers.

import { type Job, type JobsOptions, Queue, WaitingError, Worker } from "bullmq";
import { Redis, type RedisOptions } from "ioredis";
import { within } from "../clock.js";
import { messageOf } from "../errors.js";
import type { Log } from "../log.js";
import { giveWay } from "../right-of-way.js";
import type { Jobs, QueueName } from "./jobs.js";

const COMMAND_TIMEOUT_MS = 5000;
const STOP_GRACE_MS = 5000;
const JOB_HISTORY = {
  removeOnComplete: { count: 100 },
  removeOnFail: { count: 100 },
  stackTraceLimit: 1,
};

export interface NewJob<Name extends QueueName> {
  name: string;
  data: Jobs[Name];
  opts?: JobsOptions;
}

/** The signal aborts when the job is to be handed back. What it returns shows in Bull Board. */
export type Handler<Name extends QueueName> = (
  job: Job<Jobs[Name]>,
  signal: AbortSignal,
) => Promise<unknown>;

export interface QueueWorker {
  /** Lets running jobs finish for a few seconds, then hands them back to the queue. */
  stop(): Promise<void>;
}

/** ioredis takes a socket by its bare path. */
export function redisAddress(redisUrl: string): string {
  return redisUrl.replace(/^unix:\/\//, "");
}

function connect(redisUrl: string, options: RedisOptions): Redis {
  const retryStrategy = (attempt: number): number => Math.min(attempt * 100, 1000);
  const redis = new Redis(redisAddress(redisUrl), { retryStrategy, keepAlive: 5000, ...options });
  // Without a listener, ioredis prints each failed attempt to reconnect.
  return redis.on("error", () => {});
}

export class Queues {
  readonly #queues = new Map<QueueName, Queue>();
  readonly #prefix: string;
  /** For commands that should fail, not wait, while Redis is away. */
  readonly redis: Redis;

  constructor(
    private readonly redisUrl: string,
    stationId: string,
    private readonly log: Log,
  ) {
    this.#prefix = `rigira:${stationId}`;
    this.redis = connect(redisUrl, { maxRetriesPerRequest: 1, socketTimeout: COMMAND_TIMEOUT_MS });
    let reported = false;
    this.redis.on("error", (error) => {
      if (!reported) log.warn(`cannot reach Redis, and retrying: ${messageOf(error)}`);
      reported = true;
    });
    this.redis.on("ready", () => {
      if (reported) log.info("Redis is back");
      reported = false;
    });
  }

  get connected(): boolean {
    return this.redis.status === "ready";
  }

  /** A Redis key of this station's own. */
  key(name: string): string {
    return `${this.#prefix}:${name}`;
  }

  queue(name: QueueName): Queue {
    const known = this.#queues.get(name);
    if (known) return known;
    const queue = new Queue(name, {
      connection: this.redis,
      prefix: this.#prefix,
      defaultJobOptions: JOB_HISTORY,
      streams: { events: { maxLen: 100 } },
      skipWaitingForReady: true,
      skipVersionCheck: true,
    });
    this.#queues.set(
      name,
      queue.on("error", () => {}),
    );
    return queue;
  }

  /** A job whose id is already in the queue is left as it is. */
  async add<Name extends QueueName>(name: Name, jobs: NewJob<Name>[]): Promise<void> {
    if (jobs.length === 0) return;
    await within(COMMAND_TIMEOUT_MS, "Redis", this.queue(name).addBulk(jobs));
  }

  work<Name extends QueueName>(
    name: Name,
    concurrency: number,
    handle: Handler<Name>,
  ): QueueWorker {
    const connection = connect(this.redisUrl, { maxRetriesPerRequest: null });
    const running = new Set<AbortController>();
    const run = async (job: Job<Jobs[Name]>, token?: string): Promise<unknown> => {
      const handBack = new AbortController();
      running.add(handBack);
      try {
        await giveWay();
        return await handle(job, handBack.signal);
      } catch (error) {
        if (!handBack.signal.aborted) throw error;
        await job.moveToWait(token);
        throw new WaitingError();
      } finally {
        running.delete(handBack);
      }
    };
    const worker = new Worker(name, run, {
      connection,
      prefix: this.#prefix,
      concurrency,
      // With these, a killed worker's job is taken up again within about 8 s. The player finds its
      // occurrences without the playout queue, so that one need not be checked so often.
      lockDuration: 5000,
      stalledInterval: name === "playout" ? 30_000 : 3000,
      drainDelay: 10,
      maxStalledCount: 10,
      runRetryDelay: 500,
    });
    worker.on("error", (error) => this.log.debug(`${name} queue: ${messageOf(error)}`));
    worker.on("failed", (job, error) => {
      const level = (job?.attemptsMade ?? 0) <= 1 ? "warn" : "debug";
      this.log[level](`the job "${job?.name}" failed: ${messageOf(error)}`);
    });
    return {
      stop: async () => {
        const handBackAll = (): void => running.forEach((job) => void job.abort());
        const timer = setTimeout(handBackAll, STOP_GRACE_MS);
        const closing = worker.close(connection.status !== "ready");
        await within(STOP_GRACE_MS + 2000, "Redis", closing).catch(() => {});
        clearTimeout(timer);
        handBackAll();
        connection.disconnect();
      },
    };
  }

  close(): void {
    this.redis.disconnect();
  }
}
