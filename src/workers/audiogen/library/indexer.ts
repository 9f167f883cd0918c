// The background work of a worker: it lists the libraries that are in use, and reads their files.

import { stat } from "node:fs/promises";
import { untilBeat } from "../../../shared/clock.js";
import type { Library } from "../../../shared/database/generated/client.js";
import { loadProgramme, outdatesProgramme } from "../../../shared/programme/programme.js";
import { repeat } from "../../../shared/repeat.js";
import type { Station, Store } from "../../../shared/station/station.js";
import { DAY_MS } from "../../../shared/timegen/zone.js";
import { measureAhead } from "../loudness/measure-ahead.js";
import { measures } from "../loudness/measurement.js";
import { usableSpecs } from "../usable-specs.js";
import { readSomeFiles } from "./read-files.js";
import { markUsed } from "./sample-index.js";
import { IndexUpdater } from "./update-index.js";

const TICK_MS = 10_000;
const READ_EVERY_MS = 60_000;
const TIDY_EVERY_MS = 3_600_000;
const KEEP_LIBRARY_MS = 35 * DAY_MS;
const KEEP_MEASUREMENT_MS = 400 * DAY_MS;
/** Tags are read in this process, which rests after each batch for as long as it took. */
const MAX_READING_REST_MS = 500;

/** The filler's libraries are indexed before their first pick, and kept for as long as it names them. */
async function markProgrammeUsed(store: Store): Promise<void> {
  const { configured, override, dayparts } = await loadProgramme(store);
  const places = [configured, override, ...dayparts.map(({ source }) => source)]
    .flatMap((source) => [...(source?.sources ?? []), source?.jingle])
    .flatMap((entry) => usableSpecs(store.registry, entry?.spec))
    .flatMap(({ kind, fields }) => kind.pool?.(fields).places ?? []);
  for (const place of places) await markUsed(store.db, place, store.clock.now());
}

async function dropUnused({ db, clock }: Store): Promise<void> {
  const unusedFor = (ms: number) => ({ where: { usedAt: { lt: new Date(clock.now() - ms) } } });
  await db.library.deleteMany(unusedFor(KEEP_LIBRARY_MS));
  await db.measurement.deleteMany(unusedFor(KEEP_MEASUREMENT_MS));
}

/** The folders that this host has, small ones first, since a few jingles matter most. */
async function readableIds(libraries: Library[]): Promise<number[]> {
  const ids: number[] = [];
  for (const { id, type, root } of libraries) {
    if (type === "folder" && (await stat(root).catch(() => undefined))) ids.push(id);
  }
  return ids;
}

export function startIndexer(station: Store & Pick<Station, "notices">): { stop(): Promise<void> } {
  const stopping = new AbortController();
  const { signal } = stopping;
  const updater = new IndexUpdater(station);
  const measured = new Set<string>();
  const dueAtMs = { tidy: 0, read: 0, ahead: 0 };
  const isDue = (task: keyof typeof dueAtMs, everyMs: number): boolean => {
    if (performance.now() < dueAtMs[task]) return false;
    dueAtMs[task] = performance.now() + everyMs;
    return true;
  };
  let libraries: Library[] = [];

  const reading = repeat("read the library's files", station.log, async () => {
    if (measures(station.settings) && isDue("ahead", READ_EVERY_MS)) {
      await measureAhead(station, measured, signal);
    }
    if (libraries.length === 0 || !isDue("read", READ_EVERY_MS)) return untilBeat(TICK_MS);
    const startedMs = performance.now();
    if (await readSomeFiles(station, await readableIds(libraries), signal)) dueAtMs.read = 0;
    return Math.min(performance.now() - startedMs, MAX_READING_REST_MS);
  });
  const listing = repeat("index the library", station.log, async () => {
    if (isDue("tidy", TIDY_EVERY_MS)) {
      await markProgrammeUsed(station);
      await dropUnused(station);
    }
    libraries = await station.db.library.findMany({ orderBy: { size: "asc" } });
    if (await updater.update(libraries, signal)) {
      dueAtMs.read = 0;
      reading.wake();
    }
    return untilBeat(TICK_MS);
  });
  const unsubscribe = station.notices.subscribe((notice) => {
    if (notice.type === "schedule")
      dueAtMs.ahead = Math.min(dueAtMs.ahead, performance.now() + TICK_MS);
    if (!outdatesProgramme(notice)) return;
    dueAtMs.tidy = 0;
    listing.wake();
  });

  return {
    async stop() {
      unsubscribe();
      const stopped = Promise.all([listing.stop(), reading.stop()]);
      stopping.abort();
      await stopped;
    },
  };
}
