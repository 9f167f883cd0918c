import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createRegistry } from "../../../src/shared/kinds/registry.js";
import { parseTimespec } from "../../../src/shared/kinds/timespec.js";
import { CronExpression } from "../../../src/shared/timegen/cron-expression.js";
import { parseDuration } from "../../../src/shared/timegen/duration.js";
import { cron } from "../../../src/shared/timegen/kinds/cron.js";
import { frequency } from "../../../src/shared/timegen/kinds/frequency.js";
import { single } from "../../../src/shared/timegen/kinds/single.js";
import { nextRings, ringsBetween } from "../../../src/shared/timegen/rings.js";
import { Zone } from "../../../src/shared/timegen/zone.js";

const registry = createRegistry([{ alarms: [single, frequency, cron] }]);
const nextRingOf = (spec, zone) => parseTimespec(registry, Zone.named(zone), spec).nextRing;

function rings(spec, after, count, zone = "Europe/Rome") {
  return nextRings(nextRingOf(spec, zone), Date.parse(after), count).map((ms) =>
    Zone.named(zone).iso(ms),
  );
}
const byCron = (cron_format, more = {}) => ({ kind: "cron", cron_format, ...more });
const every = (interval, more = {}) => ({ kind: "frequency", interval, ...more });
const short = (list) => list.map((iso) => iso.slice(5, 16).replace("T", " ") + iso.slice(19, 22));

// Rome's clocks skip 02:00 to 03:00 on 29 March 2026, and repeat that hour on 25 October.
const SPRING = "2026-03-28T12:00:00+01:00";
const AUTUMN = "2026-10-24T12:00:00+02:00";

test.each([
  [
    "a skipped 02:30 rings once, at 03:00",
    byCron("30 2 * * *"),
    SPRING,
    ["03-29 03:00+02", "03-30 02:30+02"],
  ],
  [
    "two skipped times ring once together",
    byCron("0,30 2 * * *"),
    SPRING,
    ["03-29 03:00+02", "03-30 02:00+02"],
  ],
  [
    "dst_gap skip leaves it out",
    byCron("30 2 * * *", { dst_gap: "skip" }),
    SPRING,
    ["03-30 02:30+02"],
  ],
  [
    "a repeated 02:30 rings on the first pass",
    byCron("30 2 * * *"),
    AUTUMN,
    ["10-25 02:30+02", "10-26 02:30+01"],
  ],
  [
    "dst_overlap second",
    byCron("30 2 * * *", { dst_overlap: "second" }),
    AUTUMN,
    ["10-25 02:30+01", "10-26 02:30+01"],
  ],
  [
    "dst_overlap both",
    byCron("30 2 * * *", { dst_overlap: "both" }),
    AUTUMN,
    ["10-25 02:30+02", "10-25 02:30+01"],
  ],
  [
    "an hourly interval rings in both passes",
    every("1h"),
    "2026-10-25T01:30+02:00",
    ["10-25 02:00+02", "10-25 02:00+01", "10-25 03:00+01"],
  ],
  [
    "an hourly interval leaves out the skipped hour",
    every("1h", { start: 1800 }),
    "2026-03-29T01:00+01:00",
    ["03-29 01:30+01", "03-29 03:30+02"],
  ],
  [
    "a weekly show at 20:00 stays at 20:00",
    every("1w", { start: "2026-03-20T20:00" }),
    SPRING,
    ["04-03 20:00+02", "04-10 20:00+02"],
  ],
  [
    "a daily interval has fixed times",
    every("1d", { start: "2026-01-01 02:30" }),
    SPRING,
    ["03-29 03:00+02", "03-30 02:30+02"],
  ],
  [
    "an interval over a week goes on",
    every("2w", { start: "2026-01-02T20:00" }),
    SPRING,
    ["04-10 20:00+02", "04-24 20:00+02"],
  ],
  [
    "the first ring obeys weekdays too",
    every("1d", { start: "2026-04-04T09:00", weekdays: ["1", 3] }),
    SPRING,
    ["04-06 09:00+02", "04-08 09:00+02"],
  ],
  [
    "day of month and of week are alternatives",
    byCron("0 9 1 * fri"),
    SPRING,
    ["04-01 09:00+02", "04-03 09:00+02"],
  ],
  [
    "ranges may wrap",
    byCron("0 23-1 * * Fri-Mon"),
    "2026-04-06T00:30+02:00",
    ["04-06 01:00+02", "04-06 23:00+02", "04-10 00:00+02"],
  ],
  ["Sunday is 0 or 7", byCron("0 9 * * 0,7,sunday"), SPRING, ["03-29 09:00+02", "04-05 09:00+02"]],
  [
    "the last day, and a month's second Friday",
    byCron("0 9 L * 5#2"),
    SPRING,
    ["03-31 09:00+02", "04-10 09:00+02", "04-30 09:00+02"],
  ],
  ["@midnight", byCron("@midnight"), SPRING, ["03-29 00:00+01"]],
  [
    "excluded expressions and dates",
    byCron("0 9 * * *", { exclude: "* * * 3 *\r\n2026-04-01\r\n 2026-04-02 09:00 \r\n" }),
    SPRING,
    ["04-03 09:00+02"],
  ],
  [
    "an excluded instant is one pass only",
    every("1h", { exclude: ["2026-10-25T02:00:00+02:00"] }),
    "2026-10-25T01:30+02:00",
    ["10-25 02:00+01"],
  ],
])("%s", (_, spec, after, expected) => {
  expect(short(rings(spec, after, expected.length))).toEqual(expected);
});

test("the next ring is strictly after now, and start and end are both included", () => {
  const spec = every(10, { start: "1000", end: 1020 });
  expect(nextRings(nextRingOf(spec, "UTC"), 0, 9)).toEqual([1_000_000, 1_010_000, 1_020_000]);
  expect(nextRingOf(spec, "UTC")(1_010_000)).toBe(1_020_000);
  expect(nextRingOf({ kind: "single", timestamp: 1000 }, "UTC")(1_000_000)).toBeUndefined();
});

test("a sixth field is seconds", () => {
  expect(rings(byCron("5 9 * * * 10,40"), SPRING, 2)).toEqual([
    "2026-03-29T09:05:10+02:00",
    "2026-03-29T09:05:40+02:00",
  ]);
});

test.each([
  byCron("0 0 30 2 *"),
  byCron("* * * * * *", { exclude: ["* * * * *"] }),
  every(7, { exclude: ["* 0-11 * * *", "* 12-23 * * * *"] }),
  every("1w", { start: "2026-01-05T09:00", weekdays: [2] }),
  every(60, { start: 2_000_000_000, end: 1_900_000_000 }),
])("an alarm that can never ring has no rings: %j", (spec) => {
  expect(rings(spec, SPRING, 1)).toEqual([]);
});

test("a ring that is decades away is found", () => {
  expect(rings(byCron("0 0 29 2 *", { exclude: "* * * * 0,2-6" }), SPRING, 1)).toEqual([
    "2044-02-29T00:00:00+01:00",
  ]);
});

test.each([
  [byCron(""), "cron_format: is required"],
  [byCron("5"), "cron_format: should have five fields"],
  [byCron("* * * *"), "cron_format: should have five fields"],
  [byCron("H * * * *"), 'cron_format: "h" is not a valid minute'],
  [byCron("0 24 * * *"), 'cron_format: "24" is not a valid hour'],
  [byCron("*/0 * * * *"), "is not a valid minute"],
  [every(0), "interval: should be a duration of at least 1 s"],
  [every("soon"), "interval: should be a duration"],
  [every(60, { weekdays: [0] }), "weekdays.0: should be a whole number from 1 to 7"],
  [every(60, { exclude: "2026-02-30" }), 'exclude: in the entry "2026-02-30": is not a real date'],
  [every(60, { timing: "soft" }), "timing: should be one of: next, hard, wait"],
  [{ kind: "single", timestamp: 1_800_000_000_000 }, "timestamp: should be epoch seconds"],
  [{ kind: "single" }, "timestamp: is required"],
  [{ kind: "lunar" }, 'kind: "lunar" is unknown; the kinds are single, frequency, cron'],
])("%j is refused with its field named", (spec, message) => {
  expect(() => nextRingOf(spec, "UTC")).toThrow(message);
});

test.each([
  ["9w3d12h", 5_745_600],
  ["30m 1800s", 3600],
  ["1.5h", 5400],
  ["2 hours, 30 minutes", 9000],
  ["01:00:00", 3600],
  ["00:10", 10],
  [" 90 ", 90],
  ["1H", 3600],
  ["5 parsecs", undefined],
  ["-5", undefined],
  ["1:75", undefined],
])("the duration %j is %j seconds", (text, seconds) => {
  expect(parseDuration(text)).toBe(seconds);
});

describe("around clock changes", () => {
  const HOUR = 3_600_000;
  const change = fc.constantFrom(
    ["Europe/Rome", "2026-03-29T01:00Z"],
    ["Europe/Rome", "2026-10-25T01:00Z"],
    ["America/Santiago", "2026-04-05T03:00Z"],
    ["America/Santiago", "2026-09-06T04:00Z"],
    ["Australia/Lord_Howe", "2026-04-04T15:00Z"],
    ["Australia/Lord_Howe", "2026-10-03T15:30Z"],
    ["Pacific/Apia", "2011-12-30T10:00Z"],
  );
  const expression = fc
    .tuple(
      fc.constantFrom("0", "*/20", "15,45", "30"),
      fc.constantFrom("*", "*/2", "0", "2", "1-3", "23"),
    )
    .map(([minute, hour]) => `${minute} ${hour} * * *`);
  const policy = fc.record(
    {
      dst_gap: fc.constantFrom("shift", "skip"),
      dst_overlap: fc.constantFrom("first", "second", "both"),
    },
    { requiredKeys: [] },
  );
  const spec = fc.oneof(
    fc.tuple(expression, policy).map(([text, more]) => byCron(text, more)),
    fc
      .tuple(fc.integer({ min: 600, max: 100_000 }), policy)
      .map(([interval, more]) => every(interval, more)),
  );

  test("the rings do not depend on the instant from which you count", () => {
    const offset = fc.oneof(
      fc.integer({ min: -3 * HOUR, max: 3 * HOUR }),
      fc.integer({ min: -150 * HOUR, max: 30 * HOUR }),
    );
    const property = fc.property(change, spec, offset, ([zone, at], alarm, offsetMs) => {
      const [atMs, nextRing] = [Date.parse(at), nextRingOf(alarm, zone)];
      const all = [...ringsBetween(nextRing, atMs - 200 * HOUR, atMs + 100 * HOUR)];
      expect(nextRing(atMs + offsetMs)).toBe(all.find((ringMs) => ringMs > atMs + offsetMs));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test("an alarm that follows the clock rings in just the minutes that match", () => {
    const property = fc.property(change, expression, ([name, at], text) => {
      const [zone, parsed, fromMs] = [
        Zone.named(name),
        new CronExpression(text),
        Date.parse(at) - 5 * HOUR,
      ];
      fc.pre(parsed.followsClock);
      const minutes = Array.from({ length: 600 }, (_, index) => fromMs + (index + 1) * 60_000);
      const matching = minutes.filter((ms) =>
        parsed.matchesTime((zone.wallAt(ms) / 1000) % 86_400),
      );
      expect([...ringsBetween(nextRingOf(byCron(text), name), fromMs, fromMs + 10 * HOUR)]).toEqual(
        matching,
      );
    });
    fc.assert(property, { seed: 2, numRuns: 100 });
  });
});

test.skipIf(!process.env.OUTSIDE_DATA)("all of cronsim's cases of Debian cron hold", () => {
  const cases = JSON.parse(
    readFileSync(join(process.env.OUTSIDE_DATA, "cron-dst/cases.json"), "utf8"),
  );
  expect(cases).toHaveLength(33);
  for (const one of cases)
    expect(rings(byCron(one.cron), one.after, one.rings.length, one.zone), one.cron).toEqual(
      one.rings,
    );
});
