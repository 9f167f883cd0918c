import type { QueueWorker } from "../shared/queues/queues.js";
import type { Role, Station } from "../shared/station/station.js";
import { startIndexer } from "./audiogen/library/indexer.js";
import { prepareAction } from "./audiogen/prepare-action.js";
import { answerRequest } from "./filler/answer-request.js";

export const WORKER_QUEUES = ["audiogen", "download", "filler"] as const;
export type WorkerQueue = (typeof WORKER_QUEUES)[number];

/** The worker role: prepares audio for events and for the filler. */
export function startWorker(station: Station, names: readonly WorkerQueue[]): Role {
  const { queues, settings } = station;
  const workers = names.flatMap((name): QueueWorker[] => {
    if (name === "filler") {
      return [queues.work(name, 2, ({ data }, signal) => answerRequest(station, data, signal))];
    }
    const concurrency =
      name === "download" ? settings.DOWNLOAD_CONCURRENCY : settings.WORKER_CONCURRENCY;
    return [queues.work(name, concurrency, (job, signal) => prepareAction(station, job, signal))];
  });
  // A worker that only downloads may be on a host without the music.
  if (names.some((name) => name !== "download")) workers.push(startIndexer(station));
  return {
    obstacle: () => undefined,
    stop: async () => void (await Promise.all(workers.map((worker) => worker.stop()))),
  };
}
