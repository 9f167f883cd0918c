import { expect, test } from "vitest";
import { judge } from "./judge.js";
import { runChaos } from "./run.js";

const SHORT_RUN =
  /SIGKILL before MPD's answer|SIGSTOP after it stores|player: cut off|scheduler: SIGKILL|Redis: emptied|and PostgreSQL: away|MPD: restarted without|operator: clear|files removed|clock: back/;

test("the invariants hold through a short seeded run of faults", { timeout: 480_000 }, async () => {
  // The outage outlasts the eight songs that are queued.
  const { violations, evidence, logs } = await runChaos({
    seed: 1,
    minutes: 4,
    count: 10,
    only: SHORT_RUN,
    outageSeconds: 20,
    minAhead: 8,
  });
  expect(violations, logs.filter((line) => !line.includes("on air")).join("\n")).toEqual([]);
  expect(evidence.faults).toHaveLength(10);
  expect(logs.join()).toContain("plays again from the reserve");
});

test("with the duplicate guard off, the judge reports an event that airs twice", {
  timeout: 300_000,
}, async () => {
  const { violations } = await runChaos({
    seed: 1,
    minutes: 1,
    count: 1,
    only: /SIGKILL before MPD's answer/,
    outageSeconds: 0,
    guardOff: true,
  });
  expect(violations.map(({ rule }) => rule)).toContain("twice");
});

test.each([
  ["early", { segments: [{ pitch: 500, startMs: 9900, endMs: 10_500 }] }],
  ["untrue", { segments: [] }],
  ["unlogged", { airings: [] }],
  [
    "gap",
    {
      segments: [
        { pitch: 500, startMs: 10_000, endMs: 10_600 },
        { pitch: "silence", startMs: 10_600, endMs: 11_000 },
      ],
    },
  ],
  ["vanished", { occurrence: { state: "queued" } }],
  ["missed", { segments: [], occurrence: { state: "missed", reason: "no player took it" } }],
])("the judge knows what is %s", (rule, { occurrence = { state: "aired" }, ...more }) => {
  const evidence = {
    rings: [
      { atMs: 10_000, graceMs: 60_000, pitch: 500, lengthMs: 600, occurrences: [occurrence] },
    ],
    segments: [{ pitch: 500, startMs: 10_000, endMs: 10_600 }],
    airings: [{ pitch: 500, startMs: 10_000, seconds: 0.6 }],
    faults: [{ targets: ["player"], fromMs: 9000, toMs: 12_000 }],
    clockSteps: [{ atMs: 0, offsetMs: 0 }],
    span: { fromMs: 0, toMs: 99_000 },
  };
  expect(judge({ ...evidence, ...more }).map((violation) => violation.rule)).toEqual([rule]);
});
