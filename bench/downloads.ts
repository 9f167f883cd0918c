// Downloads by real worker processes from a server on loopback, and the reading of a large feed.

import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { withConnection } from "../src/shared/database/migrate.js";
import { keyEpisodes } from "../src/workers/audiogen/feeds/episode-keys.js";
import { readFeed } from "../src/workers/audiogen/feeds/read-feed.js";
import { cleanUp, cleanUpMark } from "../test/support/clean-up.js";
import { startStation, type TestStation, tempDir, waitFor } from "../test/support/index.js";
import { startOrigin } from "../test/support/origin-server.js";
import { noiseFile } from "./download-origin.js";
import { type Figure, median } from "./figure.js";

const MB = 1024 ** 2;
const LARGE_RUNS = 5;
const EPISODES = 5000;
const BATCH_FILES = 32;
const LEAD_SECONDS = 3600;

async function withWorkers<T>(
  count: number,
  measure: (station: TestStation) => Promise<T>,
): Promise<T> {
  const mark = cleanUpMark();
  try {
    const workers = Array<string>(count).fill("worker --queues download");
    const station = await startStation({ roles: [...workers, "scheduler", "web"] });
    const alive = () => station.database.query("SELECT FROM heartbeats");
    await waitFor(async () => (await alive()).length === count + 2, { timeoutMs: 60_000 });
    return await measure(station);
  } finally {
    await cleanUp(mark);
  }
}

/** Schedules one event for each URL, all to be prepared at one instant, and times them from then. */
async function prepareSeconds(station: TestStation, urls: string[]): Promise<number> {
  const dueSeconds = Math.ceil(Date.now() / 1000 + 1 + urls.length / 20);
  const alarm = { kind: "single", timestamp: dueSeconds + LEAD_SECONDS };
  const ids: number[] = [];
  for (const url of urls) {
    const actions = [{ kind: "http", urls: [url], lead: LEAD_SECONDS }];
    ids.push((await station.api("POST", "/api/v1/events", { alarm, actions })).body.id);
  }
  const ready = "SELECT FROM occurrences WHERE state = 'ready' AND alarm_id = ANY($1)";
  // On one connection, since a new one for each look would take processor time from the worker.
  await withConnection(station.database.url, (client) => {
    const isDone = async () => (await client.query(ready, [ids])).rowCount === ids.length;
    return waitFor(isDone, { timeoutMs: 300_000, everyMs: 25, explain: station.logs });
  });
  return Date.now() / 1000 - dueSeconds;
}

function megabytes(pid: number | undefined, field: "VmRSS" | "VmHWM"): number {
  const status = readFileSync(`/proc/${pid}/status`, "utf8");
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1]) / 1024;
}

async function curlSeconds(url: string): Promise<number> {
  const path = join(tempDir(), "show.wav");
  const startMs = performance.now();
  await promisify(execFile)("curl", ["--silent", "--fail", "--output", path, url]);
  const seconds = (performance.now() - startMs) / 1000;
  await rm(path);
  return seconds;
}

/** Each run has a new worker, so loading the HTTP client counts in both time and memory. */
async function largeDownload(): Promise<Figure[]> {
  const runs: { seconds: number; curl: number; addedMb: number }[] = [];
  for (let run = 0; run < LARGE_RUNS; run++) {
    await withWorkers(1, async (station) => {
      const url = (await startOrigin({ "/show": noiseFile(1024, MB) })).url("/show");
      const curl = await curlSeconds(url);
      const pid = station.processes[0]?.pid;
      const idleMb = megabytes(pid, "VmRSS");
      const seconds = await prepareSeconds(station, [url]);
      runs.push({ seconds, curl, addedMb: megabytes(pid, "VmHWM") - idleMb });
    });
  }
  const seconds = median(runs.map((run) => run.seconds));
  const curl = median(runs.map((run) => run.curl));
  const addedMb = Math.max(...runs.map((run) => run.addedMb));
  return [
    {
      name: "1 GB download, until it is ready to air",
      value: seconds,
      unit: "s",
      baseline: { name: "curl", value: curl },
      target: "at most 1.5 times curl",
      met: seconds <= 1.5 * curl,
    },
    {
      name: "1 GB download, memory added to the worker",
      value: addedMb,
      unit: "MB",
      target: "under 50 MB",
      met: addedMb < 50,
    },
  ];
}

async function largeFeed(): Promise<Figure> {
  const item = (number: number): string => `<item>
    <title>Episode ${number}: news &amp; talk</title><guid isPermaLink="false">show-${number}</guid>
    <link>https://example.org/${number}</link>
    <pubDate>${new Date(1.2e12 + number * 86_400_000).toUTCString()}</pubDate>
    <description><![CDATA[${"<p>Notes on the show.</p>".repeat(40)}]]></description>
    <itunes:summary>${"Guests &amp; music. ".repeat(25)}</itunes:summary>
    <itunes:duration>58:30</itunes:duration><itunes:image href="https://example.org/cover.jpg"/>
    <enclosure url="https://example.org/${number}.mp3" length="56160000" type="audio/mpeg"/></item>`;
  const items = Array.from({ length: EPISODES }, (_, number) => item(number));
  const bytes = Buffer.from(`<rss version="2.0"><channel>${items.join("")}</channel></rss>`);
  const startMs = performance.now();
  const episodes = keyEpisodes(
    await readFeed({ bytes, base: new URL("https://example.org/feed") }),
  );
  const ms = performance.now() - startMs;
  return {
    name: `First reading of a feed of ${EPISODES} episodes (${Math.round(bytes.length / MB)} MB)`,
    value: ms,
    unit: "ms",
    target: "under 1 s",
    met: ms < 1000 && episodes.length === EPISODES,
  };
}

function batchSeconds(workers: number): Promise<number> {
  return withWorkers(workers, async (station) => {
    const origin = await startOrigin({
      "/jingle": noiseFile(4, 32 * 1024, 250),
      "/show": noiseFile(32, 32 * 1024, 250),
    });
    const batch = (path: string) =>
      Array.from({ length: BATCH_FILES }, (_, number) => origin.url(`${path}?n=${number}`));
    // So that every worker has loaded its HTTP client before the clock starts.
    await prepareSeconds(station, batch("/jingle"));
    return prepareSeconds(station, batch("/show"));
  });
}

async function scaling(): Promise<Figure> {
  const one = await batchSeconds(1);
  const four = await batchSeconds(4);
  return {
    name: `${BATCH_FILES} rate-limited downloads on four workers`,
    value: four,
    unit: "s",
    baseline: { name: "one worker", value: one },
    target: "at least 3.5 times as fast as one worker",
    met: one / four >= 3.5,
  };
}

export async function benchDownloads(): Promise<Figure[]> {
  return [await largeFeed(), ...(await largeDownload()), await scaling()];
}
