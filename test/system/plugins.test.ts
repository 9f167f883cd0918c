import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli, tempDir, writeTone } from "../support/index.js";
import {
  addEvent,
  eventsHeard,
  occurrenceIn,
  once,
  stationOnAir,
  tones,
} from "../support/on-air.js";

const EXAMPLE = new URL("../../docs/examples/station-plugin.mjs", import.meta.url).pathname;

const UNRULY = `export default ({ z }) => ({ filters: Object.entries({
  throws() { throw new Error("boom"); },
  hangs: () => new Promise(() => {}),
  spins() { for (;;); },
}).map(([name, check]) => ({ name, check, description: "", schema: z.object({}) })) });`;

test("the manual's plugin schedules, plays and filters, and unruly filters are skipped", async () => {
  const [folder, action] = [tempDir(), await tones(1300)];
  writeFileSync(join(folder, "unruly.mjs"), UNRULY);
  const station = await stationOnAir({
    seconds: 1,
    settings: { PLUGINS: [EXAMPLE, join(folder, "unruly.mjs")] },
  });
  const ring = new Date(Date.now() + 3000).toISOString();
  await writeTone(join(folder, `${ring.slice(0, 10)}.mp3`), { pitch: 1000, seconds: 1 });
  const today = { kind: "today", folder };

  const aired = await addEvent(
    station,
    { kind: "dates", times: [ring], filters: ["maxlength"] },
    today,
  );
  const dropped = await addEvent(
    station,
    { kind: "dates", times: [ring], filters: [{ kind: "maxlength", seconds: 0.5 }] },
    today,
  );
  await addEvent(
    station,
    once(Date.parse(ring) + 100, { filters: ["throws", "hangs", "spins"] }),
    action,
  );

  await station.pcm.waitForPitch(1300);
  expect(eventsHeard(station)).toEqual([1000, 1300]);
  expect((await occurrenceIn(station, aired)).state).toBe("aired");
  expect(await occurrenceIn(station, dropped)).toMatchObject({
    state: "filtered",
    reason: "maxlength: it is longer than 0.5 s",
  });
  for (const name of ["throws", "hangs", "spins"])
    expect(station.logs()).toContain(`the filter ${name} was skipped`);
  const { actions } = (await station.api("GET", "/api/v1/kinds")).body;
  expect(actions.at(-1)).toMatchObject({ name: "today", schema: { required: ["kind", "folder"] } });
});

test("a plugin may be a package, and one that is wrong says how", async () => {
  const cwd = tempDir();
  const install = (name, source) => {
    mkdirSync(join(cwd, "node_modules", name), { recursive: true });
    writeFileSync(
      join(cwd, "node_modules", name, "package.json"),
      '{"type": "module", "main": "index.js"}',
    );
    writeFileSync(join(cwd, "node_modules", name, "index.js"), source);
  };
  install("dates", `export { default } from ${JSON.stringify(EXAMPLE)};`);
  install("broken", 'export default { alarms: [{ name: "x", description: "" }] };');
  const timegen = (PLUGINS) =>
    runCli(["timegen", '{"kind": "dates", "times": ["2090-01-01"]}'], {
      cwd,
      settings: { PLUGINS },
    });

  expect((await timegen("dates")).stdout).toBe("2090-01-01T00:00:00+00:00\n");
  expect((await timegen("broken")).stderr).toMatch(
    /cannot load broken, named in PLUGINS: alarms.0.schema: should be a z.object/,
  );
  expect((await timegen("dates,dates")).stderr).toMatch(/"dates" is defined twice/);
});
