import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { giveWay, takeRightOfWay } from "../../src/shared/right-of-way.js";

let nowMs = 0;
beforeEach(() => {
  nowMs += 1_000_000;
  vi.spyOn(performance, "now").mockImplementation(() => nowMs);
});
afterEach(() => vi.restoreAllMocks());

const mustWait = () =>
  Promise.race([giveWay().then(() => false), new Promise((end) => setImmediate(end, true))]);

test("other work waits from shortly before a ring until shortly after it", async () => {
  const ringMs = nowMs + 500;
  takeRightOfWay(500);
  const waits = [];
  for (const offsetMs of [-100, -40, 0, 10, 30]) {
    nowMs = ringMs + offsetMs;
    waits.push(await mustWait());
  }
  expect(waits).toEqual([false, true, true, true, false]);
});

test("a ring that is called off holds nothing up", async () => {
  takeRightOfWay(500);
  takeRightOfWay(Number.POSITIVE_INFINITY);
  nowMs += 500;
  expect(await mustWait()).toBe(false);
});

test("rings that follow each other closely leave other work two thirds of the time", async () => {
  let waits = 0;
  for (let step = 0; step < 1000; step++, nowMs += 5) {
    takeRightOfWay(20 - (step % 4) * 5);
    if (await mustWait()) waits++;
  }
  expect(waits).toBeGreaterThan(100);
  expect(waits).toBeLessThan(334);
});
