import { existsSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { writeValue } from "../../../src/shared/database/station-values.js";
import { totalSeconds } from "../../../src/shared/items/item.js";
import { parseAudiospec } from "../../../src/shared/kinds/audiospec.js";
import { createDaypart } from "../../../src/shared/programme/dayparts.js";
import {
  loadProgramme,
  sourceKeyAt,
  withDayparts,
} from "../../../src/shared/programme/programme.js";
import { seededRandom } from "../../../src/shared/random.js";
import { fillerOverride } from "../../../src/shared/station/switches.js";
import { createFillerSimulation } from "../../../src/workers/filler/simulation.js";
import { tempDir, toneFile, toneFolder, writeTone } from "../../support/index.js";
import { fillerRequest, musicStore } from "../../support/music-store.js";
import { folder } from "../../support/specs.js";

const pitchesOf = (tracks) => tracks.map(({ item }) => Number.parseInt(basename(item.origin), 10));

test("a small library goes round in full before anything repeats", async () => {
  const store = await musicStore({
    CONTINOUS_AUDIOSPEC: folder(await toneFolder([400, 500, 600])),
  });
  const first = await store.fill({ count: 2 });
  const second = await store.fill({ count: 4, ahead: first.tracks.map(({ item }) => item) });
  const pitches = pitchesOf([...first.tracks, ...second.tracks]);
  expect(pitches.slice(0, 3).sort()).toEqual([400, 500, 600]);
  expect(pitches.slice(3)).toEqual(pitches.slice(0, 3));
  expect(await store.spool.names()).toHaveLength(6);
});

test("a worker that is slow answers with the tracks that it has", async () => {
  const store = await musicStore({ CONTINOUS_AUDIOSPEC: folder(await toneFolder([400, 500])) });
  let nowMs = Date.now();
  const slow = {
    now() {
      nowMs += 2000;
      return nowMs;
    },
  };
  expect((await store.fill({ count: 10 }, slow)).tracks).toHaveLength(1);
});

test("each track comes from the source in force at its start, with a jingle when one is due", async () => {
  const store = await musicStore({ CONTINOUS_AUDIOSPEC: folder(await toneFolder([400])) });
  await createDaypart(store, {
    nick: "Evening",
    start: "20:00",
    end: "22:00",
    sources: [{ spec: folder(await toneFolder([500])) }],
    jingle: { spec: { kind: "static", paths: [await toneFile({ pitch: 900 })] }, every: 3 },
  });
  const startsAtMs = Date.parse("2100-01-01T19:59:57Z");
  const { tracks } = await store.fill({ count: 8, startsAtMs });
  expect(pitchesOf(tracks)).toEqual([400, 400, 500, 900, 500, 500, 500, 900]);
  const sourceKey = sourceKeyAt(await loadProgramme(store), startsAtMs + 4000, store.zone);
  expect(tracks[3]).toMatchObject({ role: "jingle", sourceName: "Evening", sourceKey });

  await writeValue(store.db, fillerOverride, folder(await toneFolder([700])));
  expect(pitchesOf((await store.fill({ startsAtMs: startsAtMs + 4000 })).tracks)).toEqual([700]);
});

test("an empty source gives way to its fallback, to the others, then to the emergency one", async () => {
  const [empty, spare] = [tempDir(), folder(await toneFolder([500]))];
  const store = await musicStore({
    CONTINOUS_AUDIOSPEC: folder(empty),
    EMERGENCY_AUDIOSPEC: folder(await toneFolder([900])),
  });
  expect(await store.fill()).toMatchObject({
    tracks: [{ role: "emergency" }],
    problems: [`${empty}: it holds no audio files`],
  });
  await createDaypart(store, { sources: [{ spec: folder(empty), weight: 1000 }, { spec: spare }] });
  expect(pitchesOf((await store.fill({ count: 2 })).tracks)).toEqual([500, 500]);
  await writeValue(store.db, fillerOverride, { ...folder(empty), fallback: spare });
  expect((await store.fill()).tracks).toMatchObject([{ role: "song" }]);
});

test.each([
  [{ kind: "static", paths: ["/gone.mp3"] }, "/gone.mp3: it does not exist"],
  [{ kind: "mpd" }, "cannot connect to MPD"],
  [{ kind: "plugin" }, 'the standard filler has an audiospec that cannot be used: kind: "plugin"'],
])("%j gives no tracks, and the reason", async (spec, reason) => {
  const store = await musicStore({ CONTINOUS_AUDIOSPEC: spec });
  for (const landAtMs of [undefined, Date.now() + 900_000]) {
    const problems = [expect.stringContaining(reason)];
    expect(await store.fill({ count: 5, landAtMs })).toEqual({ tracks: [], problems });
  }
});

test("a landing allows for silence that nobody has measured yet", async () => {
  const dir = tempDir();
  for (let n = 0; n < 8; n++) {
    const tone = { pitch: 400, seconds: 2 + n * 0.37, silenceAfter: 1.5 + (n % 3) };
    await writeTone(join(dir, `${n}.flac`), tone);
  }
  const store = await musicStore({ CONTINOUS_AUDIOSPEC: folder(dir), TRIM_SILENCE: true });
  const startsAtMs = Date.now() + 600_000;
  const { tracks } = await store.fill({ startsAtMs, landAtMs: startsAtMs + 10_000 });
  expect(tracks.every(({ item }) => item.range)).toBe(true);
  const seconds = totalSeconds(tracks.map(({ item }) => item));
  expect(seconds).toBeGreaterThanOrEqual(10);
  expect(seconds).toBeLessThan(11);
});

test("a simulation names missing files, runs no script and changes nothing", async () => {
  const [scripts, dir] = [tempDir(), await toneFolder([400, 500])];
  writeFileSync(join(scripts, "job"), `#!/bin/sh\ntouch ${scripts}/ran\n`, { mode: 0o755 });
  const store = await musicStore({ SCRIPTS_PATH: scripts, LOUDNESS_TARGET: -16 });
  const programme = withDayparts(store, await loadProgramme(store), [
    { sources: [{ spec: folder(dir) }] },
  ]);
  const simulation = createFillerSimulation(store, { programme, random: seededRandom(1) });
  const yieldOf = (spec) => simulation.yieldOf(parseAudiospec(store.registry, spec), Date.now());

  const { tracks } = await simulation.fill(fillerRequest({ count: 2 }));
  expect(pitchesOf(tracks).sort()).toEqual([400, 500]);
  const fallback = { kind: "static", paths: [join(dir, "400.flac")] };
  for (let ring = 0; ring < 2; ring++) {
    expect(await yieldOf({ kind: "static", paths: ["/gone.mp3"], fallback })).toMatchObject({
      items: [{ origin: join(dir, "400.flac"), durationSeconds: 2 }],
      problems: ["/gone.mp3: it does not exist"],
    });
    expect(await yieldOf(folder("/gone"))).toEqual({
      items: [],
      problems: ["/gone: it does not exist"],
    });
  }
  const { items } = await yieldOf({ kind: "script", name: "job" });
  expect(items.map(({ durationSeconds }) => durationSeconds)).toEqual([undefined]);

  expect(existsSync(join(scripts, "ran"))).toBe(false);
  expect(await store.spool.names()).toEqual([]);
  const { library, claim, measurement } = store.db;
  expect(await Promise.all([library.count(), claim.count(), measurement.count()])).toEqual([
    0, 0, 0,
  ]);
});
