import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startStation, tempDir, toneFolder } from "../support/index.js";
import { addEvent, once, tones } from "../support/on-air.js";
import { startOrigin } from "../support/origin-server.js";

const FROM = "2090-01-02T08:00:00+00:00";
const at = (seconds) => Date.parse(FROM) + seconds * 1000;

test("it shows what would air, be cut, be filtered and be missing, and touches nothing", async () => {
  const [origin, SCRIPTS_PATH, music] = [
    await startOrigin(),
    tempDir(),
    await toneFolder([300, 340, 380], { seconds: 50 }),
  ];
  writeFileSync(join(SCRIPTS_PATH, "touch"), `#!/bin/sh\ntouch ${SCRIPTS_PATH}/ran\n`, {
    mode: 0o755,
  });
  const settings = { SCRIPTS_PATH, CONTINOUS_AUDIOSPEC: { kind: "randomdir", paths: [music] } };
  const station = await startStation({ roles: ["web"], settings });
  await addEvent(station, once(at(10), { nick: "show" }), await tones([600, 40]));
  await addEvent(
    station,
    once(at(11), { nick: "impatient", filters: [{ kind: "maxwait", limit: 5 }] }),
    await tones(700),
  );
  const news = await addEvent(
    station,
    once(at(60), { nick: "news", timing: "hard", resume: true }),
    await tones([1000, 5]),
  );
  await addEvent(
    station,
    once(at(61), { nick: "remote" }),
    { kind: "http", urls: [origin.url("/a")] },
    { kind: "script", name: "touch" },
  );
  await addEvent(station, once(at(62), { nick: "lost" }), { kind: "static", paths: ["/gone.mp3"] });
  const command = ["simulate", "--from", FROM, "--hours", "0.2", "--seed", "7"];

  const result = JSON.parse((await station.run([...command, "--json"])).stdout);

  const rows = result.timeline.map(({ start, seconds, label, guessed }) => [
    start.slice(14, 19),
    seconds,
    label,
    guessed,
  ]);
  expect(rows.slice(0, 7)).toEqual([
    ["00:00", 50, "the standard filler", false],
    ["00:50", 10, "show", false],
    ["01:00", 5, "news", false],
    ["01:05", 30, "show", false],
    ["01:35", 180, "remote", true],
    ["04:35", 180, "remote", true],
    ["07:35", 50, "the standard filler", false],
  ]);
  expect(
    result.occurrences.map(({ nick, state, late_seconds }) => [nick, state, late_seconds]),
  ).toEqual([
    ["show", "aired", 40],
    ["impatient", "filtered", null],
    ["news", "aired", 0],
    ["remote", "aired", 34],
    ["lost", "failed", null],
  ]);
  expect(result.warnings.map(({ kind, message }) => `${kind}: ${message}`)).toEqual([
    "filtered: impatient: maxwait: the current song has 39 s left; the limit is 5 s",
    "cut: show would be cut with 30 s left",
    "missing: lost: /gone.mp3: it does not exist",
  ]);
  const simulate = async (changes) =>
    (await station.api("POST", "/api/v1/simulate", { from: FROM, hours: 0.2, seed: 7, ...changes }))
      .body;
  expect(await simulate({})).toEqual(result);
  expect((await station.run(command)).stdout).toMatch(/08:01:35 +~3 min +event: remote/);

  const changed = await simulate({
    alarms: [
      { id: news, enabled: false },
      once(at(5), { nick: "unsaved", actions: [await tones([800, 2])] }),
    ],
  });
  expect(changed.timeline.slice(1, 3)).toMatchObject([
    { label: "unsaved", seconds: 2 },
    { label: "show", seconds: 40 },
  ]);
  expect((await station.api("GET", `/api/v1/alarms/${news}`)).body.enabled).toBe(true);
  expect(origin.requests()).toEqual([]);
  expect(readdirSync(SCRIPTS_PATH)).toEqual(["touch"]);
  expect(existsSync(station.spoolDir) ? readdirSync(station.spoolDir) : []).toEqual([]);
  expect(await station.database.query("SELECT * FROM occurrences")).toEqual([]);
});

test("an empty filler shows as silence, and too many rings are refused", async () => {
  const station = await startStation({
    roles: ["web"],
    settings: { CONTINOUS_AUDIOSPEC: { kind: "randomdir", paths: ["/no/music"] } },
  });
  const simulate = async (request) =>
    station.api("POST", "/api/v1/simulate", { from: FROM, ...request });

  const { timeline, warnings } = (await simulate({ hours: 1 })).body;
  expect(timeline).toMatchObject([{ source: "silence", seconds: 3600 }]);
  expect(warnings).toContainEqual(
    expect.objectContaining({ kind: "missing", message: expect.stringContaining("/no/music") }),
  );
  expect(
    (await simulate({ hours: 24, alarms: [{ kind: "frequency", interval: 1 }] })).body.detail,
  ).toMatch(/more than 50000 rings/);
  expect((await simulate({ hours: 9999 })).body.errors).toMatchObject([{ field: "hours" }]);
});
