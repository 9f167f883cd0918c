// A scheduler pass among few and many alarms, an import, and a simulated week.
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pino } from "pino";
import { closeStore, openStore } from "../src/cli/open-store.js";
import { JobSync } from "../src/producer/job-sync.js";
import { planDueAlarms } from "../src/producer/plan-due.js";
import { loadSettings } from "../src/shared/config/load-settings.js";
import { Queues } from "../src/shared/queues/queues.js";
import { seededRandom } from "../src/shared/random.js";
import {
  cleanUp,
  settingsEnv,
  startStation,
  tempDir,
  toneFile,
  waitFor,
} from "../test/support/index.js";
import { twoToSixMinutes } from "../test/support/simulated-hours.js";
import { wavHeader } from "./download-origin.js";
import { type Figure, median, percentile } from "./figure.js";
import { importRecords, timesOf, weeklyAlarms } from "./measure.js";

const DUE = 10;

/** The times of passes that plan `DUE` alarms and add their jobs. The other alarms ring years from now. */
async function passTimes(count: number): Promise<number[]> {
  const station = await startStation({ roles: [] });
  const idle = weeklyAlarms(count - DUE, [1]).map((alarm) => ({ ...alarm, start: "2090-01-01" }));
  await importRecords(station, {
    actions: [{ kind: "mpd" }],
    alarms: [...weeklyAlarms(DUE, [1]), ...idle],
  });
  await station.database.query("ANALYZE");
  const log = pino({ enabled: false });
  const store = await openStore(
    loadSettings(settingsEnv(station.settings)).settings,
    station.database.url,
    log,
  );
  const queues = new Queues(station.redis.url, store.spool.stationId, log);
  const jobs = new JobSync({ ...store, queues });

  const makeDue = async (): Promise<void> => {
    await store.db.occurrence.deleteMany();
    await jobs.sync(false);
    const due = { nextRingAt: new Date(Date.now() + 50_000), planAt: new Date() };
    await store.db.alarm.updateMany({ where: { id: { lte: DUE } }, data: due });
  };
  const times = await timesOf(
    100,
    async () => {
      await planDueAlarms(store);
      await jobs.sync(false);
    },
    makeDue,
  );
  if ((await store.db.preparation.count()) < DUE) throw new Error("the pass planned nothing");
  queues.close();
  await closeStore(store);
  return times;
}

async function passes(): Promise<Figure[]> {
  const times = new Map<number, number[]>();
  // The first run only warms the code up.
  for (const count of [100, 100, 10_000, 100_000])
    times.set(count, await passTimes(count).finally(cleanUp));
  return [...times].flatMap(([count, values]) =>
    [50, 99].map((percent): Figure => {
      const [value, fewest] = [
        percentile(values, percent),
        percentile(times.get(100) ?? [], percent),
      ];
      return {
        name: `A scheduler pass, ${count.toLocaleString("en")} alarms with ${DUE} due, ${percent === 50 ? "median" : "p99"}`,
        value,
        unit: "ms",
        baseline: count > 100 ? { name: "100 alarms", value: fewest } : undefined,
        target: "within 2 times; under 50 ms",
        met: value < 50 && value < 2 * fewest,
      };
    }),
  );
}

async function importTime(): Promise<Figure> {
  const station = await startStation({ roles: [] });
  const none = await importRecords(station, { actions: [], alarms: [] });
  const value = await importRecords(station, {
    actions: [{ kind: "mpd" }],
    alarms: weeklyAlarms(10_000, [1]),
  });
  return {
    name: "`rigira import` of 10,000 alarms",
    value,
    unit: "ms",
    baseline: { name: "an empty file", value: none },
    target: "under 5 s",
    met: value < 5000,
  };
}

/** Silent tracks of 2 to 6 minutes, as sparse files that take no room. */
function silentSongs(count: number): string {
  const [music, random] = [tempDir(), seededRandom(1)];
  for (let index = 0; index < count; index++) {
    const bytes = 4 * Math.round(44_100 * twoToSixMinutes(random));
    const [path, header] = [join(music, `${index}.wav`), wavHeader(bytes)];
    writeFileSync(path, header);
    truncateSync(path, header.length + bytes);
  }
  return music;
}

async function simulationTime(): Promise<Figure> {
  const music = silentSongs(2000);
  const station = await startStation({
    settings: { CONTINOUS_AUDIOSPEC: { kind: "randomdir", paths: [music] } },
  });
  const read = () => station.database.query("SELECT FROM library_tracks WHERE stage > 0");
  await waitFor(async () => (await read()).length === 2000, { timeoutMs: 120_000, everyMs: 500 });
  const actions = await Promise.all(
    [10, 180].map(async (seconds) => ({
      kind: "static",
      paths: [await toneFile({ pitch: 1000, seconds })],
    })),
  );
  const alarms = [
    { kind: "cron", cron_format: "20,40 * * * *", actions: [1] },
    { kind: "cron", cron_format: "@hourly", timing: "hard", actions: [2] },
  ];
  await importRecords(station, { actions, alarms });
  const simulate = async (): Promise<void> => {
    const { stdout, stderr } = await station.run(["simulate", "--hours", "168", "--json"]);
    if (!stdout || JSON.parse(stdout).occurrences.length !== 504)
      throw new Error(`the week is not whole: ${stderr}`);
  };
  const value = median(await timesOf(3, simulate));
  return {
    name: "`rigira simulate` of a week: 2,000 tracks, hourly hard news, two jingles an hour",
    value,
    unit: "ms",
    target: "under 5 s",
    met: value < 5000,
  };
}

export async function benchSchedule(): Promise<Figure[]> {
  return [...(await passes()), await importTime().finally(cleanUp), await simulationTime()];
}
