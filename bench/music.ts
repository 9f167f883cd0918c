// Picks from large libraries, beside listing them; and how often the music lands on a ring.

import { readdir, rename } from "node:fs/promises";
import { join } from "node:path";
import type { LibraryPlace } from "../src/shared/kinds/kinds.js";
import { parseSongs } from "../src/shared/mpd/replies.js";
import { Catalogue } from "../src/workers/audiogen/library/catalogue.js";
import { markUsed } from "../src/workers/audiogen/library/sample-index.js";
import { History } from "../src/workers/audiogen/rotation/history.js";
import { pickTrack } from "../src/workers/audiogen/rotation/pick-track.js";
import { storedPlayLog } from "../src/workers/audiogen/rotation/stored-play-log.js";
import { cleanUp, startMpd, waitFor } from "../test/support/index.js";
import { type MusicStore, musicStore } from "../test/support/music-store.js";
import {
  inventLibrary,
  shareLanded,
  simulateHours,
  twoToSixMinutes,
} from "../test/support/simulated-hours.js";
import { type Figure, median, percentile } from "./figure.js";
import { makeTree } from "./music-tree.js";

const PICKS = 300;
const WARM_UP_PICKS = 50;
const PICKS_A_LISTING = 50;
const SONG_MS = 240_000;
const TARGET_MS = 20;
const TARGET_RATIO = 50;

async function timeMs(work: () => Promise<unknown>): Promise<number> {
  const startedMs = performance.now();
  await work();
  return performance.now() - startedMs;
}

/** Lists the library as the indexer does, and gives each track the tags that its path suggests. */
async function index(store: MusicStore, place: LibraryPlace): Promise<void> {
  await markUsed(store.db, place, Date.now());
  await store.scan();
  await store.db.$executeRaw`
    UPDATE library_tracks SET stage = 2, duration_seconds = 240, title = 'title ' || id,
      artist = substring(encode(path, 'escape') FROM 'artist \\d+')`;
  await store.db.$executeRaw`VACUUM ANALYZE library_tracks`;
}

interface Times {
  picksMs: number[];
  listingsMs: number[];
}

/**
 * The station's clock moves on by a song for each pick, and each pick goes in the as-run log. The
 * listings come between the picks, since the machine's speed changes from one second to the next.
 */
async function timePicks(
  store: MusicStore,
  place: LibraryPlace,
  list: () => Promise<unknown>,
): Promise<Times> {
  const [picksMs, listingsMs]: [number[], number[]] = [[], []];
  for (let atMs = Date.now(); picksMs.length < WARM_UP_PICKS + PICKS; atMs += SONG_MS) {
    const job = { ...store.job(), db: store.db, clock: { now: () => atMs }, report: () => {} };
    const request = { pool: { places: [place], rotation: true }, atMs, ahead: new History() };
    const startedMs = performance.now();
    const playLog = storedPlayLog({ ...job, holder: String(atMs) });
    const track = await pickTrack({ catalogue: new Catalogue(job), playLog }, request);
    picksMs.push(performance.now() - startedMs);
    if (track?.id === undefined) throw new Error("the pick did not come from the index");
    await store.aired([track], atMs);
    if (picksMs.length % PICKS_A_LISTING === 0) listingsMs.push(await timeMs(list));
  }
  return { picksMs: picksMs.slice(WARM_UP_PICKS), listingsMs };
}

function pickFigures(name: string, listing: string, { picksMs, listingsMs }: Times): Figure[] {
  const [middle, p99] = [median(picksMs), percentile(picksMs, 99)];
  const baseline = { name: listing, value: median(listingsMs) };
  return [
    {
      name: `${name}, median`,
      value: middle,
      unit: "ms",
      baseline,
      target: `under ${TARGET_MS} ms, and at least ${TARGET_RATIO} times as fast`,
      met: middle < TARGET_MS && baseline.value >= middle * TARGET_RATIO,
    },
    {
      name: `${name}, p99`,
      value: p99,
      unit: "ms",
      baseline,
      target: `under ${TARGET_MS} ms`,
      met: p99 < TARGET_MS,
    },
  ];
}

async function plainWalk(folder: string, found: string[] = []): Promise<string[]> {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) await plainWalk(join(folder, entry.name), found);
    else if (entry.name.endsWith(".flac")) found.push(join(folder, entry.name));
  }
  return found;
}

async function benchFolder(count: number): Promise<Figure[]> {
  const [store, root] = await Promise.all([musicStore(), makeTree(count)]);
  await index(store, { type: "folder", root });
  const times = await timePicks(store, { type: "folder", root }, () => plainWalk(root));
  const name = `A pick among ${count.toLocaleString("en")} files`;
  return pickFigures(name, "a plain walk of the tree", times);
}

async function benchMpd(count: number): Promise<Figure[]> {
  const mpd = await startMpd({ config: 'max_output_buffer_size "65536"' });
  await rename(await makeTree(count), join(mpd.musicDir, "music"));
  await mpd.command("update");
  await waitFor(async () => !(await mpd.status()).updating_db, {
    timeoutMs: 600_000,
    everyMs: 250,
  });
  const store = await musicStore(mpd.settings);
  await index(store, { type: "mpd", root: "" });
  const connection = await store.mpd.get();
  const times = await timePicks(store, { type: "mpd", root: "" }, async () =>
    parseSongs(await connection.send("listallinfo")),
  );
  const name = `A pick among ${count.toLocaleString("en")} songs in MPD`;
  return pickFigures(name, "one full listing", times);
}

async function benchBackTiming(): Promise<Figure[]> {
  const store = await musicStore({ CONTINOUS_AUDIOSPEC: { kind: "randomdir", paths: ["/music"] } });
  await inventLibrary(store, "/music", 500, twoToSixMinutes);
  const value = 100 * shareLanded(await simulateHours(store, 1000));
  const plain = 100 * shareLanded(await simulateHours(store, 1000, { backTimed: false }));
  return [
    {
      name: "Hours of 1,000 in which under 1 s of music is cut",
      value,
      unit: "%",
      baseline: { name: "plain random filling", value: plain },
      target: "95% or more",
      met: value >= 95,
    },
  ];
}

export async function benchMusic(): Promise<Figure[]> {
  const figures: Figure[] = [];
  const parts = [
    () => benchFolder(10_000),
    () => benchFolder(100_000),
    () => benchMpd(50_000),
    benchBackTiming,
  ];
  for (const part of parts) figures.push(...(await part().finally(cleanUp)));
  return figures;
}
