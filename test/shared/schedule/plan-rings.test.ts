import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_RINGS_A_PASS, planRings } from "../../../src/shared/schedule/plan-rings.js";
import { assemble } from "../../../src/shared/schedule/preparations.js";
import { nextRound } from "../../../src/workers/audiogen/next-round.js";

const every = (intervalMs, grace) => ({
  rules: { grace },
  nextRing: (afterMs) => (Math.floor(afterMs / intervalMs) + 1) * intervalMs,
});

test("of the rings that passed while nothing ran, only the last can still air", () => {
  const { rings, nextRingMs } = planRings(every(60_000, 150), 0, 300_000, 250_000);
  expect(rings.map(({ missed }) => missed?.slice(0, 12))).toEqual([
    "no scheduler",
    "no scheduler",
    "it was overd",
    "it was overd",
    undefined,
    undefined,
  ]);
  expect(nextRingMs).toBe(360_000);
});

test("a week switched off is bounded work, and the rings left out are accounted for", () => {
  const nowMs = 7 * 86_400_000;
  const { rings, nextRingMs } = planRings(every(1000, 10), 0, nowMs, nowMs);
  expect(rings).toHaveLength(MAX_RINGS_A_PASS);
  expect(rings.at(-1).missed).toMatch(/the same goes for its rings in the next 167 h 43 min/);
  expect(nextRingMs).toBe(nowMs - 10_000);
});

test("however the passes fall, each ring is planned once", () => {
  const property = fc.property(
    fc.integer({ min: 1000, max: 9000 }),
    fc.array(fc.nat(50_000), { minLength: 1 }),
    (intervalMs, gapsMs) => {
      const planned = [];
      let [nowMs, firstMs] = [0, 0];
      for (const gapMs of gapsMs) {
        nowMs += gapMs;
        const plan = planRings(every(intervalMs, 600), firstMs, nowMs + 60_000, nowMs);
        planned.push(...plan.rings.map(({ atMs }) => atMs));
        firstMs = plan.nextRingMs;
      }
      expect(planned).toEqual(
        Array.from(
          { length: Math.floor((nowMs + 60_000) / intervalMs) + 1 },
          (_, i) => i * intervalMs,
        ),
      );
    },
  );
  fc.assert(property, { seed: 3 });
});

test("a fallback stands in for nothing, covers a stream, and is otherwise left out", () => {
  const row = (items, fallback = false) => ({
    items,
    fallback,
    done: true,
    dueAt: null,
    problems: [],
  });
  const [a, b, live] = [
    { type: "uri", origin: "a" },
    { type: "uri", origin: "b" },
    { type: "stream" },
  ];
  expect(
    assemble([
      row([]),
      row([], true),
      row([a], true),
      row([b]),
      row([a], true),
      row([live]),
      row([b], true),
    ]).items,
  ).toEqual([a, b, { ...live, cover: [b] }]);
});

const round = {
  round: 0,
  problems: [],
  nowMs: 0,
  ringAtMs: 600_000,
  deadlineMs: 1_200_000,
  lastCheckAtMs: 590_000,
};
const again = [{ message: "503", retryAfterMs: 0 }];

test.each([
  ["a download is checked again before the ring", {}, { dueAtMs: 590_000, done: true }],
  [
    "a slow download is checked when it ends",
    { startedAtMs: 0, nowMs: 595_000 },
    { dueAtMs: 595_000, done: true },
  ],
  [
    "local audio is prepared once",
    { lastCheckAtMs: undefined },
    { dueAtMs: undefined, done: true },
  ],
  [
    "a 404 is not retried",
    { nowMs: 595_000, problems: [{ message: "404" }] },
    { dueAtMs: undefined, done: true },
  ],
  ["a first retry is waited for", { problems: again }, { dueAtMs: 500, done: false }],
  [
    "later retries back off, and hold nothing up",
    { problems: again, round: 4 },
    { dueAtMs: 8000, done: true },
  ],
  [
    "back-off does not pass the last check",
    { problems: again, round: 9, nowMs: 580_000 },
    { dueAtMs: 590_000, done: true },
  ],
  [
    "Retry-After is honoured",
    { problems: [{ retryAfterMs: 45_000 }] },
    { dueAtMs: 45_000, done: true },
  ],
  [
    "retries end at the ring",
    { problems: again, round: 9, nowMs: 595_000 },
    { dueAtMs: undefined, done: true },
  ],
  [
    "a full spool is tried all through the grace",
    { problems: [{ retryAfterMs: 0, untilGrace: true }], round: 50, nowMs: 900_000 },
    { dueAtMs: 902_000, done: true },
  ],
  [
    "and once more just before the grace ends",
    {
      problems: [{ retryAfterMs: 0, untilGrace: true }],
      round: 50,
      nowMs: 900_000,
      deadlineMs: 901_500,
    },
    { dueAtMs: 900_750, done: true },
  ],
])("%s", (_, given, expected) => {
  expect(nextRound({ ...round, startedAtMs: given.nowMs ?? 0, ...given })).toEqual(expected);
});
