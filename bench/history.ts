// Queries of the history and the calendar, with a hundred thousand rows and with a million.
import { cleanUp, startStation, type TestStation } from "../test/support/index.js";
import { type Figure, percentile } from "./figure.js";
import { importRecords, timesOf, weeklyAlarms } from "./measure.js";
import { memoryMb } from "./process-stats.js";

const DAY_MS = 86_400_000;
const daysAgo = (days: number): string => new Date(Date.now() - days * DAY_MS).toISOString();

const QUERIES = {
  "A day of history": `history?from=${daysAgo(30)}&to=${daysAgo(29)}&limit=1000`,
  "A week of the calendar": `calendar?from=${daysAgo(30)}&to=${daysAgo(23)}`,
};

interface Measured {
  times: Record<string, number[]>;
  csvPeakMb: number;
}

/** A song every three minutes up to now, of which every tenth is an event. */
async function fill({ database }: TestStation, rows: number): Promise<void> {
  await database.query(
    `WITH rings AS (
       INSERT INTO occurrences (id, alarm_id, at, state, rules, aired_at)
       SELECT n, n / 10 % 50 + 1, now() - n * interval '3 min', 'aired', '{"timing": "next", "grace": 600}', now() - n * interval '3 min'
       FROM generate_series(10, $1::int, 10) n)
     INSERT INTO airings (id, started_at, played_seconds, origin, title, artist, source, occurrence_id)
     SELECT gen_random_uuid(), now() - n * interval '3 min', 180, '/music/' || n || '.flac', 'Title ' || n,
       'Artist ' || n % 999, CASE WHEN n % 10 = 0 THEN 'event' ELSE 'filler' END, CASE WHEN n % 10 = 0 THEN n END
     FROM generate_series($1::int, 1, -1) n`,
    [rows],
  );
  await database.query("ANALYZE");
}

async function measure(rows: number): Promise<Measured> {
  const station = await startStation({ roles: ["web"] });
  await importRecords(station, { actions: [{ kind: "mpd" }], alarms: weeklyAlarms(50, [1]) });
  await fill(station, rows);
  const times: Measured["times"] = {};
  for (const [name, query] of Object.entries(QUERIES)) {
    times[name] = await timesOf(100, async () => {
      const response = await fetch(`${station.url}/api/v1/${query}`);
      if (!response.ok || (await response.text()).length < 10_000)
        throw new Error(`${query} gave ${response.status}`);
    });
  }

  const pid = station.processes[0]?.pid ?? 0;
  let [csvPeakMb, lines, chunks] = [0, 0, 0];
  for await (const chunk of (await fetch(`${station.url}/api/v1/history.csv`)).body ?? []) {
    for (const byte of chunk) if (byte === 10) lines++;
    if (chunks++ % 20 === 0) csvPeakMb = Math.max(csvPeakMb, memoryMb(pid, "Rss"));
  }
  if (lines !== rows + 1) throw new Error(`the CSV has ${lines} lines`);
  return { times, csvPeakMb };
}

export async function benchHistory(): Promise<Figure[]> {
  const [small, large] = [await measure(100_000).finally(cleanUp), await measure(1_000_000)];
  const name = "100,000 rows";
  const queries = Object.keys(QUERIES).flatMap((query) =>
    [50, 99].map((percent): Figure => {
      const [value, baseline] = [large, small].map(({ times }) =>
        percentile(times[query] ?? [], percent),
      ) as [number, number];
      return {
        name: `${query} among a million rows, ${percent === 50 ? "median" : "p99"}`,
        value,
        unit: "ms",
        baseline: { name, value: baseline },
        target: "within 2 times",
        met: value < 2 * baseline,
      };
    }),
  );
  const csv = { value: large.csvPeakMb, unit: "MB", baseline: { name, value: small.csvPeakMb } };
  return [
    ...queries,
    {
      name: "Peak RSS while a million rows go out as CSV",
      ...csv,
      target: "constant: within 10%",
      met: large.csvPeakMb < small.csvPeakMb * 1.1,
    },
  ];
}
