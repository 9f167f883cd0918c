import { gzipSync } from "node:zlib";
import type { Browser, Page } from "playwright-core";
import { startBrowser, visit } from "../test/console/browser.js";
import {
  cleanUp,
  startStation,
  type TestStation,
  toneFile,
  toneFolder,
  waitFor,
} from "../test/support/index.js";
import { type Figure, median } from "./figure.js";

const ALARMS = 1000;
const DRAWINGS = 10;
const QUIET_RINGS = 15;
const HISTORY_ROWS = 1_000_000;
const LATENESS_ALLOWED_MS = 20;
/** Far enough ahead that none of the alarms rings during the run. */
const WEEK = "2040-03-05";
const NEXT_WEEK = "2040-03-12";

async function firstPageBytes(browser: Browser, url: string): Promise<number> {
  const { page, field } = await visit(browser, url);
  await field("Now playing").waitFor();
  const loaded = await page.evaluate(() =>
    performance.getEntriesByType("resource").map(({ name }) => name),
  );
  await page.close();
  const scripts = loaded.filter((name) => name.endsWith(".js"));
  const bodies = await Promise.all(
    scripts.map(async (script) => (await fetch(script)).arrayBuffer()),
  );
  return bodies.reduce((sum, body) => sum + gzipSync(body).length, 0);
}

/** Nine in ten are weekly and the rest daily, each with an action of its own. */
async function addAlarms({ api }: TestStation, music: string): Promise<void> {
  for (let index = 0; index < ALARMS; index++) {
    const weekday = index % 10 === 0 ? "*" : index % 7;
    const cron_format = `${(index * 7) % 60} ${(index * 5) % 23} * * ${weekday}`;
    const alarm = { kind: "cron", cron_format, nick: `Show ${index}`, start: "2040-01-01" };
    await api("POST", "/api/v1/events", {
      alarm,
      actions: [{ kind: "randomdir", paths: [music] }],
    });
  }
}

/** From asking for the page to the first frame that has the week's blocks. */
async function drawWeekMs(page: Page, url: string): Promise<number> {
  await page.goto(`${url}/calendar?view=week&date=${WEEK}`, { waitUntil: "commit" });
  return page.evaluate(
    () =>
      new Promise<number>((resolve) => {
        const watch = setInterval(() => {
          if (!document.querySelector(".tile")) return;
          clearInterval(watch);
          requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
        }, 5);
      }),
  );
}

/** The worst, of the rings in a span. One that never aired counts as endlessly late. */
async function latenessMs({ api }: TestStation, fromMs: number, toMs: number): Promise<number> {
  const path = `/api/v1/occurrences?from=${fromMs / 1000}&to=${toMs / 1000}&limit=1000`;
  const rings = await waitFor(
    async () => {
      const items: { at: string; state: string; aired_at: string | null }[] = (
        await api("GET", path)
      ).body.items;
      const isOpen = items.some(({ state }) =>
        ["planned", "preparing", "ready", "queued"].includes(state),
      );
      return Date.now() > toMs && items.length > 0 && !isOpen && items;
    },
    { timeoutMs: 60_000, everyMs: 1000 },
  );
  return Math.max(
    ...rings.map(({ at, aired_at }) =>
      aired_at ? Date.parse(aired_at) - Date.parse(at) : Number.POSITIVE_INFINITY,
    ),
  );
}

async function answerMs({ api }: TestStation): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < 5; round++) {
    const startMs = performance.now();
    await api("GET", `/api/v1/calendar?from=${WEEK}&to=${NEXT_WEEK}`);
    await api("GET", "/api/v1/calendar?from=2020-03-02&to=2020-03-09");
    times.push(performance.now() - startMs);
  }
  return median(times);
}

/** Rings of all the alarms, one every five minutes from 2012 on: those in March 2020, or the others. */
function addHistory({ database }: TestStation, inMarch: boolean): Promise<unknown> {
  return database.query(`
    SET session_replication_role = replica;
    INSERT INTO occurrences (alarm_id, at, state, rules, items)
    SELECT 1 + n % ${ALARMS}, at, 'aired', '{}', '[{"durationSeconds": 200}]'
    FROM generate_series(1, ${HISTORY_ROWS}) n,
      LATERAL (SELECT timestamptz '2012-01-01Z' + n * interval '5 minutes' AS at) ring
    WHERE (at >= '2020-03-01Z' AND at < '2020-04-01Z') = ${inMarch};
    ANALYZE occurrences`);
}

export async function benchConsole(): Promise<Figure[]> {
  try {
    const music = await toneFolder([300, 400], { seconds: 60 });
    const settings = {
      CONTINOUS_AUDIOSPEC: { kind: "randomdir", paths: [music] },
      HISTORY_DAYS: 36_500,
    };
    const [station, browser] = await Promise.all([startStation({ settings }), startBrowser()]);
    await addAlarms(station, music);
    const scriptBytes = await firstPageBytes(browser, station.url);

    const quietFromMs = Math.ceil(Date.now() / 1000) * 1000 + 4000;
    const pips = await station.api("POST", "/api/v1/events", {
      alarm: { kind: "frequency", interval: 1, start: quietFromMs / 1000, timing: "hard" },
      actions: [{ kind: "static", paths: [await toneFile({ pitch: 1000, seconds: 0.3 })] }],
    });
    const quietMs = await latenessMs(station, quietFromMs, quietFromMs + QUIET_RINGS * 1000);

    const { page } = await visit(browser, `${station.url}/healthz`);
    const busyFromMs = Date.now();
    const drawings: number[] = [];
    while (drawings.length < DRAWINGS || Date.now() < busyFromMs + QUIET_RINGS * 1000) {
      drawings.push(await drawWeekMs(page, station.url));
    }
    const busyMs = await latenessMs(station, busyFromMs, Date.now());
    await page.close();
    await station.api("DELETE", `/api/v1/alarms/${pips.body.id}`);

    await addHistory(station, true);
    const shortMs = await answerMs(station);
    await addHistory(station, false);
    const longMs = await answerMs(station);

    return [
      {
        name: "Script of the console's first page, gzipped",
        value: scriptBytes / 1000,
        unit: "kB",
        target: "under 150 kB",
        met: scriptBytes < 150_000,
      },
      {
        name: "Loading and drawing a week of 1,000 alarms, median",
        value: median(drawings),
        unit: "ms",
        target: "under 1 s",
        met: median(drawings) < 1000,
      },
      {
        name: "The latest hard event while that week is drawn",
        value: busyMs,
        unit: "ms",
        baseline: { name: "with no browser open", value: quietMs },
        target: `at most ${LATENESS_ALLOWED_MS} ms later`,
        met: busyMs <= quietMs + LATENESS_ALLOWED_MS,
      },
      {
        name: "A past and a future week from the API, with a million rows of history",
        value: longMs,
        unit: "ms",
        baseline: { name: "with a month of history", value: shortMs },
        target: "under twice as long",
        met: longMs < 2 * shortMs,
      },
    ];
  } finally {
    await cleanUp();
  }
}
