// The console's own arithmetic, checked against the station's.
import fc from "fast-check";
import { expect, test } from "vitest";
import { createRegistry } from "../../src/shared/kinds/registry.js";
import { parseTimespec } from "../../src/shared/kinds/timespec.js";
import { sourceAt, withDayparts } from "../../src/shared/programme/programme.js";
import { cron } from "../../src/shared/timegen/kinds/cron.js";
import { ringsBetween } from "../../src/shared/timegen/rings.js";
import { Zone } from "../../src/shared/timegen/zone.js";
import { planOfDay } from "../../src/web/console/filler/week-plan.js";
import {
  readHourly,
  readWeekly,
  writeHourly,
  writeWeekly,
} from "../../src/web/console/schedule/plain-cron.js";
import { formatByPattern } from "../../src/web/console/time/date-pattern.js";
import {
  localText,
  setStationClock,
  wallOfWritten,
} from "../../src/web/console/time/station-time.js";
import { staticFiles } from "../../src/workers/audiogen/generators/static.js";

const MONDAY = Date.UTC(2024, 0, 1);
const DAY = 86_400_000;
const utc = Zone.named("UTC");
const registry = createRegistry([{ alarms: [cron], actions: [staticFiles] }]);
const weekdays = fc.subarray([1, 2, 3, 4, 5, 6, 7], { maxLength: 6 });
const time = fc
  .integer({ min: 0, max: 95 })
  .map((quarter) => new Date(quarter * 900_000).toISOString().slice(11, 16));

function ringsOfWeek(fields) {
  const { nextRing } = parseTimespec(registry, utc, { kind: "cron", ...fields });
  return [...ringsBetween(nextRing, MONDAY - 1, MONDAY + 7 * DAY - 1)].map((ms) =>
    utc.iso(ms).slice(9, 16),
  );
}

test("any days and times ring at just those, and are read back as they were given", () => {
  const times = fc.uniqueArray(time, { minLength: 1, maxLength: 12 }).map((list) => list.sort());
  const property = fc.property(weekdays, times, (days, chosen) => {
    const weekly = { weekdays: days, times: chosen, exclude: ["2030-12-25"] };
    const wanted = (days.length > 0 ? days : [1, 2, 3, 4, 5, 6, 7]).flatMap((day) =>
      chosen.map((at) => `${day}T${at}`),
    );
    expect(ringsOfWeek(writeWeekly(weekly))).toEqual(wanted);
    expect(readWeekly(writeWeekly(weekly))).toEqual(weekly);
  });
  fc.assert(property, { seed: 1 });
});

test("an hourly schedule may run through midnight", () => {
  const hourly = { weekdays: [1], minutes: [15], firstHour: 22, lastHour: 1 };
  expect(ringsOfWeek(writeHourly(hourly))).toEqual(["1T00:15", "1T01:15", "1T22:15", "1T23:15"]);
  expect(readHourly(writeHourly(hourly))).toEqual(hourly);
});

test.each(["*/5 * * * *", "0 8 1 * *", "0 8 * * * 30", "0 8 * * 1#2", "@daily", "* 8 * * *", ""])(
  "%j is left as cron",
  (cron_format) => {
    expect([readWeekly({ cron_format }), readHourly({ cron_format })]).toEqual([
      undefined,
      undefined,
    ]);
  },
);

test("the weekly grid shows the daypart that the filler uses", () => {
  const daypart = fc.record({
    weekdays,
    start: time,
    end: time,
    priority: fc.integer({ min: 0, max: 1 }),
    enabled: fc.boolean(),
  });
  const sources = [{ spec: { kind: "static", paths: ["/a"] } }];
  const property = fc.property(fc.array(daypart, { maxLength: 6 }), (parts) => {
    const dayparts = parts.map((part, index) => ({
      ...part,
      sources,
      id: index + 1,
      nick: `part ${index}`,
    }));
    const programme = withDayparts(
      { registry },
      { dayparts: [], configured: { name: undefined } },
      dayparts,
    );
    for (let day = 0; day < 7; day++) {
      for (const { from, to, daypart: shown } of planOfDay(dayparts, day + 1)) {
        for (const second of [from, to - 1])
          expect(shown?.nick).toBe(
            sourceAt(programme, MONDAY + day * DAY + second * 1000, utc).name,
          );
      }
    }
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ["eee dd LLL", "en", "Sun 10 Mar"],
  ["eee dd LLL", "it", "dom 10 mar"],
  ["EEEE d MMMM y", "it", "domenica 10 marzo 2019"],
  ["dd/MM/yy 'day' e", "en", "10/03/19 day 7"],
  ["medium", "en-US", "Mar 10, 2019"],
])("the date format %s in %s gives %s", (pattern, locale, text) => {
  expect(formatByPattern(Date.UTC(2019, 2, 10), pattern, locale)).toBe(text);
});

test.each([
  [1_561_975_200, "2019-07-01T12:00"],
  ["1561975200", "2019-07-01T12:00"],
  ["2019-01-01T10:00:30Z", "2019-01-01T11:00:30"],
  ["2019-03-31 02:30", "2019-03-31T02:30"],
  ["2019-07-01", "2019-07-01T00:00"],
])("the instant %j is %s in Rome", (written, shown) => {
  setStationClock(new Date().toISOString(), "Europe/Rome");
  expect(localText(wallOfWritten(written))).toBe(shown);
});
