import fc from "fast-check";
import { expect, test } from "vitest";
import { writeValue } from "../../../src/shared/database/station-values.js";
import { createRegistry } from "../../../src/shared/kinds/registry.js";
import {
  createDaypart,
  deleteDaypart,
  updateDaypart,
} from "../../../src/shared/programme/dayparts.js";
import {
  loadProgramme,
  sourceAt,
  sourceKeyAt,
  withDayparts,
} from "../../../src/shared/programme/programme.js";
import { fillerOverride } from "../../../src/shared/station/switches.js";
import { Zone } from "../../../src/shared/timegen/zone.js";
import { builtInActions } from "../../../src/workers/audiogen/generators/built-in-actions.js";
import { musicStore } from "../../support/music-store.js";

const zone = Zone.named("Europe/Rome");
const registry = createRegistry([{ actions: builtInActions }]);
const sources = [{ spec: { kind: "mpd" } }];

function programmeOf(...dayparts: object[]) {
  const configured = { key: "configured", name: "standard", sources: [] };
  const specs = dayparts.map((daypart) => ({ sources, ...daypart }));
  return withDayparts({ registry }, { override: undefined, dayparts: [], configured }, specs);
}

/** Each change of source in the next eight days, looking every minute. */
function changes(from: string, ...dayparts: object[]): string[] {
  const programme = programmeOf(...dayparts);
  const found = [];
  let name = "standard";
  for (let atMs = Date.parse(from); atMs < Date.parse(from) + 8 * 86_400_000; atMs += 60_000) {
    const next = sourceAt(programme, atMs, zone).name;
    if (next !== name) found.push(`${zone.iso(atMs)} ${next}`);
    name = next;
  }
  return found;
}

const party = { nick: "party", weekdays: [6], start: "20:00", end: "03:00" };

test("Saturday 20:00 to 03:00 runs through midnight, once", () => {
  expect(changes("2030-01-07", party)).toEqual([
    "2030-01-12T20:00:00+01:00 party",
    "2030-01-13T03:00:00+01:00 standard",
  ]);
});

test("a daypart that ends in a repeated or a skipped hour ends once", () => {
  const early = { ...party, end: "02:30" };
  expect(changes("2030-10-21", early).slice(1)).toEqual(["2030-10-27T02:30:00+02:00 standard"]);
  expect(changes("2030-03-25", early).slice(1)).toEqual(["2030-03-31T03:00:00+02:00 standard"]);
});

test("of overlapping dayparts the higher priority wins, then the shorter, then the newer", () => {
  const at = (...dayparts) =>
    sourceAt(programmeOf(...dayparts), Date.parse("2030-01-12T21:00+01:00"), zone).name;
  expect(at(party, { nick: "all day" })).toBe("party");
  expect(at(party, { nick: "all day", priority: 1 })).toBe("all day");
  expect(at(party, { ...party, nick: "newer" })).toBe("newer");
  expect(at({ ...party, enabled: false })).toBe("standard");
});

test("two dayparts that share out the day leave no gap, through any clock change", () => {
  const time = fc.integer({ min: 0, max: 47 }).map((n) => `${n >> 1}:${n % 2 ? "30" : "00"}`);
  const day = fc.constantFrom("2030-03-30", "2030-10-26", "2030-06-01");
  const property = fc.property(time, time, day, fc.nat(3 * 1440), (a, b, from, minutes) => {
    const programme = programmeOf({ start: a, end: b }, { start: b, end: a });
    expect(sourceAt(programme, Date.parse(from) + minutes * 60_000, zone).name).not.toBe(
      "standard",
    );
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([
  [{ start: "25:00" }, "start: should be a time of day"],
  [{ weekdays: [0] }, "weekdays.0: should be a whole number from 1 to 7"],
  [{ sources: [] }, "sources: should have at least one entry"],
  [
    { sources: [{ spec: { kind: "mpd" }, weight: 0 }] },
    "sources.0.weight: should be a number above 0",
  ],
  [{ jingle: { spec: { kind: "randomdir" }, every: 3 } }, "jingle.spec.paths: is required"],
])("%j is refused", (daypart, message) => {
  expect(() => programmeOf(daypart)).toThrow(`dayparts.0.${message}`);
});

test("the key follows the source in force and its content, and not its name", async () => {
  const store = await musicStore();
  const key = async () => sourceKeyAt(await loadProgramme(store), 0, zone);
  const configured = await key();
  const { id } = await createDaypart(store, { sources });
  const created = await key();
  await updateDaypart(store, id, { nick: "renamed" });
  expect(await key()).toBe(created);
  await updateDaypart(store, id, { jingle: { spec: { kind: "mpd" }, every: 2 } });
  const edited = await key();
  await writeValue(store.db, fillerOverride, { kind: "mpd" });
  expect(new Set([configured, created, edited, await key()]).size).toBe(4);
  await writeValue(store.db, fillerOverride, null);
  await deleteDaypart(store, id);
  expect(await key()).toBe(configured);
});
