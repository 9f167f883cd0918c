// Ten thousand occurrences through one process, to see that nothing grows.

import { readdirSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import {
  type CliProcess,
  startStation,
  type TestStation,
  toneFile,
  toneFolder,
  waitFor,
} from "../test/support/index.js";
import { FINAL } from "../test/support/on-air.js";
import type { Figure } from "./figure.js";
import { importRecords } from "./measure.js";
import { openFiles } from "./process-stats.js";

const ALARMS = 20;
const RINGS = 500;
const SAMPLE_MS = 1700;
/** Samples differ by this much with the moment at which they are taken. */
const ALLOWED = { factor: 1.15, count: 10 };

async function sample(station: TestStation, process: CliProcess): Promise<Record<string, number>> {
  process.stdout = "";
  process.signal("SIGUSR2");
  const [, heap] = await process.waitForOutput(/^heap (\d+)/m);
  return {
    "Heap after a collection, MB": Number(heap) / 1024 ** 2,
    "Open files": openFiles(process.pid),
    "Redis keys": Number(await station.redis.command("DBSIZE")),
    "Songs in MPD's queue": Number((await station.mpd.status()).playlistlength),
    "Files in the spool": readdirSync(station.spoolDir).length,
  };
}

export async function benchSoak(): Promise<Figure[]> {
  const music = await toneFolder([300, 340, 380, 420], { seconds: 0.5 });
  const station = await startStation({
    roles: [],
    settings: { CONTINOUS_AUDIOSPEC: { kind: "randomdir", paths: [music] } },
  });
  const launcher = [
    process.execPath,
    "--expose-gc",
    "--import",
    new URL("report-heap.js", import.meta.url).href,
  ];
  const running = station.spawn("start", { launcher });
  await station.ready();
  // The alarms go on past the last sample, so that it sees as much planned ahead as the first.
  const start = Math.ceil(Date.now() / 1000) + 15;
  const alarms = Array.from({ length: ALARMS }, (_, index) => ({
    kind: "frequency",
    interval: 1,
    start: start + index / ALARMS,
    actions: [1],
  }));
  await importRecords(station, {
    alarms,
    actions: [{ kind: "static", paths: [await toneFile({ pitch: 1000, seconds: 0.025 })] }],
  });

  await delay(start * 1000 - Date.now());
  const samples: Record<string, number>[] = [];
  while (Date.now() < (start + RINGS) * 1000) {
    await delay(SAMPLE_MS);
    samples.push(await sample(station, running));
    running.stderr = "";
  }
  const notAired = (): Promise<{ state: string; reason: string | null; count: number }[]> =>
    station.database.query(
      `SELECT state, reason, count(*)::int FROM occurrences
      WHERE state <> 'aired' AND at < to_timestamp($1) GROUP BY state, reason`,
      [start + RINGS],
    );
  const isOver = ({ state }: { state: string }): boolean => FINAL.includes(state);
  await waitFor(async () => (await notAired()).every(isOver)).catch(() => {});
  for (const { state, reason, count } of await notAired())
    console.error(`${count} ${state}: ${reason}`);
  const [{ aired } = { aired: 0 }] = await station.database.query<{ aired: number }>(
    "SELECT count(*)::int AS aired FROM occurrences WHERE state = 'aired' AND at < to_timestamp($1)",
    [start + RINGS],
  );

  const tenth = Math.floor(samples.length / 10);
  const growth = Object.keys(samples[0] ?? {}).map((name): Figure => {
    const [first = 0, last = 0] = [samples.slice(0, tenth), samples.slice(-tenth)].map((some) =>
      Math.max(...some.map((one) => one[name] ?? 0)),
    );
    const met =
      last <= Math.max(first * ALLOWED.factor, name.startsWith("Heap") ? 0 : first + ALLOWED.count);
    return {
      name: `${name}, peak of the last tenth`,
      value: last,
      unit: "",
      baseline: { name: "the first tenth", value: first },
      target: "does not grow",
      met,
    };
  });
  return [
    {
      name: "Occurrences aired, of 10,000",
      value: aired,
      unit: "",
      target: "all",
      met: aired === ALARMS * RINGS,
    },
    ...growth,
  ];
}
