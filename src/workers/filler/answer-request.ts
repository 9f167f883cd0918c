// The handler of the filler queue.
import { messageOf } from "../../shared/errors.js";
import { loadProgramme } from "../../shared/programme/programme.js";
import type { FillerRequest, FillerTrack } from "../../shared/queues/jobs.js";
import type { Station, Store } from "../../shared/station/station.js";
import { Fill } from "./fill.js";
import { Lineup } from "./lineup.js";
import { SpoolSupply } from "./spool-supply.js";

const MAX_PROBLEMS = 20;

export interface Filled {
  tracks: FillerTrack[];
  problems: string[];
}

/** Prepares the tracks in the spool. It throws only when `signal` aborts. */
export async function prepareFiller(
  store: Store,
  request: FillerRequest,
  signal: AbortSignal,
): Promise<Filled> {
  const problems = new Set<string>();
  const report = (message: string): void => {
    if (problems.size < MAX_PROBLEMS) problems.add(message);
  };
  const supply = new SpoolSupply(store, request, signal, report);
  let fill: Fill | undefined;
  try {
    const lineup = new Lineup(store, await loadProgramme(store), Math.random, report);
    fill = new Fill(request, lineup, supply, Math.random);
    await fill.run();
  } catch (error) {
    signal.throwIfAborted();
    report(messageOf(error));
  } finally {
    await supply.handOver();
  }
  return { tracks: fill?.tracks ?? [], problems: [...problems] };
}

export async function answerRequest(
  station: Station,
  request: FillerRequest,
  signal: AbortSignal,
): Promise<unknown> {
  const { tracks, problems } = await prepareFiller(station, request, signal);
  // The player raises an alert when there are no tracks, and would repeat this at each retry.
  const level = tracks.some(({ role }) => role !== "emergency") ? "warn" : "debug";
  for (const problem of problems) station.log[level](`filler: ${problem}`);
  await station.queues.add("playout", [
    {
      name: `${tracks.length} filler tracks`,
      data: { type: "filler", requestId: request.id, tracks, problems },
      // The tracks may name a URL with its password, which must not stay on show in Bull Board.
      opts: { jobId: `filler-${request.id}`, removeOnComplete: true },
    },
  ]);
  return { tracks: tracks.map(({ item }) => item.origin), problems };
}
