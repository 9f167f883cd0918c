// Start-up time, memory and idle CPU of `rigira start` with its own PostgreSQL and Redis.

import { execFile } from "node:child_process";
import { linkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { promisify } from "node:util";
import {
  type CliProcess,
  freePort,
  runCli,
  spawnCli,
  startMpd,
  startStation,
  tempDir,
  toneFile,
  waitFor,
} from "../test/support/index.js";
import { type Figure, median, percentile } from "./figure.js";
import { timesOf } from "./measure.js";
import { makeTree } from "./music-tree.js";
import { childrenOf, commandOf, cpuSeconds, memoryMb } from "./process-stats.js";

const SETTLE_MS = 30_000;
const IDLE_MS = 300_000;

async function commandTimes(): Promise<Figure[]> {
  const bare = await timesOf(20, () =>
    promisify(execFile)(process.execPath, ["-e", "0"], { env: {} }),
  );
  const commands = {
    "--help": ["--help"],
    timegen: ["timegen", '{"kind": "cron", "cron_format": "0 8 * * 1-5"}'],
  };
  const figures: Figure[] = [];
  for (const [name, args] of Object.entries(commands)) {
    const times = await timesOf(20, () => runCli(args));
    for (const percent of [50, 99]) {
      const [value, baseline] = [percentile(times, percent), percentile(bare, percent)];
      figures.push({
        name: `\`rigira ${name}\`, ${percent === 50 ? "median" : "p99"}`,
        value,
        unit: "ms",
        baseline: { name: "node -e 0", value: baseline },
        target: "within 250 ms",
        met: value < baseline + 250,
      });
    }
  }
  return figures;
}

async function idleFigures({ pid }: CliProcess): Promise<Figure[]> {
  await delay(SETTLE_MS);
  const before = cpuSeconds(pid);
  await delay(IDLE_MS);
  const cpu = ((cpuSeconds(pid) - before) / (IDLE_MS / 1000)) * 100;
  const servers = childrenOf(pid).filter((child) => /postgres|redis/.test(commandOf(child)));
  if (servers.length !== 2) throw new Error("PostgreSQL and Redis were not found");
  const all = [pid, ...servers, ...servers.flatMap(childrenOf)];
  const [own, total] = [
    memoryMb(pid, "Pss"),
    all.reduce((sum, one) => sum + memoryMb(one, "Pss"), 0),
  ];
  const rss = memoryMb(pid, "Rss");
  return [
    {
      name: "Memory of the all-in-one process, PSS",
      value: own,
      unit: "MB",
      target: "under 180 MB",
      met: own < 180,
    },
    { name: "The same, RSS", value: rss, unit: "MB", target: "under 200 MB", met: rss < 200 },
    {
      name: "With its PostgreSQL and Redis, PSS",
      value: total,
      unit: "MB",
      target: "under 250 MB",
      met: total < 250,
    },
    {
      name: "CPU while music plays and nothing rings",
      value: cpu,
      unit: "% of a core",
      target: "under 1%",
      met: cpu < 1,
    },
  ];
}

/** Until every file is listed, and the tags of some thousands are read. */
async function firstIndexFigure(): Promise<Figure> {
  const filler = { kind: "randomdir", paths: [await makeTree(100_000, 60)] };
  const station = await startStation({ roles: [], settings: { CONTINOUS_AUDIOSPEC: filler } });
  const { pid } = station.spawn("start");
  let peakMb = 0;
  const isIndexed = async (): Promise<boolean> => {
    peakMb = Math.max(peakMb, memoryMb(pid, "Pss"));
    const sql = `SELECT FROM libraries WHERE listed
      AND (SELECT count(*) FROM library_tracks WHERE stage > 0) > 5000`;
    return (await station.database.query(sql)).length > 0;
  };
  await waitFor(isIndexed, { timeoutMs: 300_000, everyMs: 500 });
  return {
    name: "Peak of the process during a first index of 100,000 files, PSS",
    value: peakMb,
    unit: "MB",
    target: "under 180 MB",
    met: peakMb < 180,
  };
}

export async function benchFootprint(): Promise<Figure[]> {
  const commands = await commandTimes();
  const [mpd, song, music] = [
    await startMpd(),
    await toneFile({ pitch: 300, seconds: 200 }),
    tempDir(),
  ];
  for (let index = 0; index < 500; index++) linkSync(song, join(music, `${index}.flac`));
  const settings = {
    ...mpd.settings,
    DATA_DIR: join(tempDir(), "data"),
    TMPDIR: tempDir(),
    HTTP_PORT: await freePort(),
    CONTINOUS_AUDIOSPEC: { kind: "randomdir", paths: [music] },
  };

  const startsMs: number[] = [];
  let station: CliProcess | undefined;
  for (let start = 0; start < 6; start++) {
    await station?.stop();
    await mpd.command("clear");
    await delay(500);
    const fromMs = Date.now();
    station = spawnCli(["start"], { settings });
    startsMs.push(
      (await mpd.pcm.waitForPitch(300, { fromMs, timeoutMs: 60_000 })).startMs - fromMs,
    );
  }
  if (!station) throw new Error("the station did not start");
  const [first = 0, ...later] = startsMs;
  const idle = await idleFigures(station);
  await station.stop();
  const start = {
    unit: "ms",
    baseline: { name: "the first start", value: first },
    target: "under 3 s",
  };
  return [
    ...commands,
    {
      ...start,
      name: "Start to first sound, median of 5 later starts",
      value: median(later),
      met: median(later) < 3000,
    },
    {
      ...start,
      name: "The slowest of them",
      value: Math.max(...later),
      met: Math.max(...later) < 3000,
    },
    ...idle,
    await firstIndexFigure(),
  ];
}
