import fc from "fast-check";
import { expect, test } from "vitest";
import { createDaypart } from "../../../src/shared/programme/dayparts.js";
import { seededRandom } from "../../../src/shared/random.js";
import { History } from "../../../src/workers/audiogen/rotation/history.js";
import { planLanding } from "../../../src/workers/filler/plan-landing.js";
import { musicStore } from "../../support/music-store.js";
import {
  HOUR_MS,
  inventLibrary,
  shareLanded,
  simulateHours,
  twoToSixMinutes,
} from "../../support/simulated-hours.js";
import { folder } from "../../support/specs.js";

function plan(lengths: number[], seconds: number, seed = 1) {
  const options = lengths.map((durationSeconds, n) => ({ origin: String(n), durationSeconds }));
  return planLanding({
    from: { atMs: 0, overlapMs: 0, songsSinceJingle: 0 },
    landAtMs: seconds * 1000,
    crossfadeSeconds: 0,
    rules: { track_window: 86_400, artist_separation: 0, title_separation: 0 },
    history: new History(),
    openingAt: () => ({ options, isJingle: false, rotation: true }),
    random: seededRandom(seed),
  });
}

test("the last track of a plan starts before the instant, and never ends before it", () => {
  const lengths = fc.array(fc.double({ min: 20, max: 900, noNaN: true }), {
    minLength: 1,
    maxLength: 40,
  });
  const property = fc.property(
    lengths,
    fc.integer({ min: 1, max: 3600 }),
    fc.nat(),
    (all, seconds, seed) => {
      const steps = plan(all, seconds, seed)?.steps.map(({ option }) => option) ?? [];
      const total = steps.reduce((sum, { durationSeconds }) => sum + durationSeconds, 0);
      expect(total).toBeGreaterThanOrEqual(seconds - 1e-6);
      expect(total - (steps.at(-1)?.durationSeconds ?? 0)).toBeLessThan(seconds + 1e-6);
      const firstRound = steps.slice(0, all.length);
      expect(new Set(firstRound).size).toBe(firstRound.length);
    },
  );
  fc.assert(property, { seed: 2 });
});

test("with no exact fit, the least music is cut", () => {
  expect(plan([200, 130, 310], 100)?.overrunMs).toBe(30_000);
  expect(plan([200, 130, 345], 325)?.overrunMs).toBe(5000);
});

function shortestRepeatMs(plays, keyOf): number {
  const lastMs = new Map();
  let shortestMs = Number.POSITIVE_INFINITY;
  for (const { item, atMs } of plays) {
    if (lastMs.has(keyOf(item))) shortestMs = Math.min(shortestMs, atMs - lastMs.get(keyOf(item)));
    lastMs.set(keyOf(item), atMs);
  }
  return shortestMs;
}

test("with 500 tracks, the music lands on the ring in 1,000 hours and keeps the rules", async () => {
  const store = await musicStore({ CONTINOUS_AUDIOSPEC: folder("/music") });
  await inventLibrary(store, "/music", 500, twoToSixMinutes);
  const hours = await simulateHours(store, 1000);
  expect(shareLanded(hours)).toBeGreaterThan(0.99);
  expect(Math.min(...hours.map(({ cutSeconds }) => cutSeconds))).toBeGreaterThanOrEqual(0);
  const plays = hours.flatMap((hour) => hour.plays);
  expect(shortestRepeatMs(plays, (item) => item.origin)).toBeGreaterThanOrEqual(6 * HOUR_MS);
  expect(shortestRepeatMs(plays, (item) => item.artist)).toBeGreaterThanOrEqual(HOUR_MS / 2);
  expect(shareLanded(await simulateHours(store, 200, { backTimed: false }))).toBeLessThan(0.03);
}, 180_000);

test("it lands through crossfades, jingles, weighted sources and a change of daypart", async () => {
  const store = await musicStore({ CONTINOUS_AUDIOSPEC: folder("/night") });
  for (const root of ["/night", "/pop", "/rock"])
    await inventLibrary(store, root, 300, twoToSixMinutes);
  await inventLibrary(store, "/jingles", 6, (random) => 4 + random() * 8);
  await createDaypart(store, {
    start: "06:50",
    end: "21:55",
    sources: [{ spec: folder("/pop"), weight: 3 }, { spec: folder("/rock") }],
    jingle: { spec: folder("/jingles"), every: 3 },
  });
  const hours = await simulateHours(store, 168, { crossfadeSeconds: 4 });
  expect(shareLanded(hours)).toBeGreaterThan(0.98);

  const plays = hours.flatMap((hour) => hour.plays);
  const from = (root: string) => plays.filter(({ item }) => item.origin.startsWith(root));
  const isDay = ({ atMs }) => {
    const time = new Date(atMs).toISOString().slice(11, 16);
    return time >= "06:50" && time < "21:55";
  };
  expect(from("/night").some(isDay)).toBe(false);
  expect([...from("/pop"), ...from("/rock")].every(isDay)).toBe(true);
  expect(from("/pop").length / from("/rock").length).toBeCloseTo(3, 0);
  const pattern = plays
    .map((play) => (play.role === "jingle" ? "J" : isDay(play) ? "s" : "n"))
    .join("");
  expect(pattern).not.toMatch(/ssss|Js{0,2}J/);
});

test("a library smaller than the track window still lands, and repeats nothing soon", async () => {
  const store = await musicStore({ CONTINOUS_AUDIOSPEC: folder("/music") });
  await inventLibrary(store, "/music", 60, twoToSixMinutes);
  const hours = await simulateHours(store, 100);
  expect(shareLanded(hours)).toBeGreaterThan(0.9);
  const plays = hours.flatMap((hour) => hour.plays);
  expect(shortestRepeatMs(plays, (item) => item.origin)).toBeGreaterThan(1.5 * HOUR_MS);
});
