import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { TestStation } from "../test/support/index.js";
import { tempDir } from "../test/support/index.js";

/** Epoch milliseconds, with fractions. */
export function preciseNow(): number {
  return performance.timeOrigin + performance.now();
}

/** The milliseconds that each of `count` runs takes, after one to warm up. */
export async function timesOf(
  count: number,
  work: () => Promise<unknown>,
  before?: () => Promise<unknown>,
): Promise<number[]> {
  const times: number[] = [];
  for (let run = 0; run <= count; run++) {
    await before?.();
    const startMs = performance.now();
    await work();
    times.push(performance.now() - startMs);
  }
  return times.slice(1);
}

/** Imports records with the real command, and gives the milliseconds that took. */
export async function importRecords(
  station: Pick<TestStation, "run">,
  records: { alarms: object[]; actions: object[] },
): Promise<number> {
  const byId = (list: object[]): object =>
    Object.fromEntries(list.map((record, index) => [index + 1, record]));
  const file = join(tempDir(), "db.json");
  writeFileSync(
    file,
    JSON.stringify({ alarms: byId(records.alarms), actions: byId(records.actions) }),
  );
  const startMs = performance.now();
  const { code, stderr } = await station.run(["import", file]);
  if (code !== 0) throw new Error(stderr);
  return performance.now() - startMs;
}

/** Alarms that ring once a week each, spread over the week. Half are cron, and half frequency. */
export function weeklyAlarms(count: number, actions: number[]): object[] {
  return Array.from({ length: count }, (_, index) => {
    const second = Math.floor((index * 604_800) / count);
    const [minute, hour, day] = [
      Math.floor(second / 60) % 60,
      Math.floor(second / 3600) % 24,
      Math.floor(second / 86_400),
    ];
    const when =
      index % 2
        ? { kind: "frequency", interval: "1w", start: second }
        : { kind: "cron", cron_format: `${minute} ${hour} * * ${day} ${second % 60}` };
    return { ...when, nick: `show ${index}`, actions };
  });
}
