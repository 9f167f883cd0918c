import { execFileSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { collect } from "../../../../src/workers/audiogen/generate.js";
import { airingOf, gainDb } from "../../../../src/workers/audiogen/loudness/measurement.js";
import { startMpd, tempDir, toneFile, toneFolder, waitFor } from "../../../support/index.js";
import { musicStore } from "../../../support/music-store.js";

const FORMATS = ["mp3", "ogg", "opus", "flac", "wav", "m4a", "aac", "aiff"];
const STALE = {
  REPLAYGAIN_TRACK_GAIN: "-12.00 dB",
  REPLAYGAIN_TRACK_PEAK: "1.0",
  R128_TRACK_GAIN: "-3000",
};

function ffmpeg(path: string, ...args: string[]): string {
  return execFileSync("ffmpeg", ["-v", "error", "-i", path, ...args], { encoding: "utf8" });
}

/** The hash of each packet. Those of PCM are cut anew, so it is hashed whole. */
function packetsOf(path: string): string {
  const format = /(wav|aiff)$/.test(path) ? "md5" : "framemd5";
  const printed = ffmpeg(path, "-map", "0:a", "-c", "copy", "-f", format, "-");
  return printed.match(/(?<=^MD5=|^0,(?: *-?\d+,){4} )[\da-f]{32}/gm)?.join() ?? path;
}

test("every format airs at the target, with its audio untouched and its silence left out", async () => {
  const [mpd, store] = await Promise.all([
    startMpd(),
    musicStore({ LOUDNESS_TARGET: -20, TRIM_SILENCE: true }),
  ]);
  // Near 1 kHz, a stereo sine is 3 LU louder than its RMS level.
  const pitches = FORMATS.map((_, n) => Math.round(860 * 1.06 ** n));
  const paths = await Promise.all(
    FORMATS.map((format, n) => {
      const silences = { silenceBefore: 0.8, silenceAfter: 0.8 };
      const levelDb = n % 2 ? -34 : -10;
      return toneFile({
        format,
        pitch: pitches[n],
        seconds: 2.5,
        levelDb,
        tags: STALE,
        ...silences,
      });
    }),
  );
  const originals = paths.map((path) => readFileSync(path));
  const { items, problems } = await store.run({ kind: "static", paths });
  expect([problems, store.logged]).toEqual([[], []]);

  await mpd.command("replay_gain_mode", "track");
  for (const [n, { location, range, durationSeconds }] of items.entries()) {
    expect(durationSeconds).toBeCloseTo(2.6, 0.7);
    expect(packetsOf(paths[n]).endsWith(packetsOf(store.spool.path(location)))).toBe(true);
    expect(readFileSync(paths[n]).equals(originals[n])).toBe(true);
    await mpd.command("addid", store.spool.path(location));
    await mpd.command("rangeid", n + 1, `${range?.startSeconds}:${range?.endSeconds}`);
  }
  await mpd.command("play");
  const last = await mpd.pcm.waitForPitch(pitches[7], { ended: true });
  expect(mpd.pcm.pitches(), mpd.pcm.describe()).toEqual(pitches);
  const levels = pitches.map((pitch) => mpd.pcm.heard(pitch)[0].levelDb + 3);
  for (const pitch of pitches) {
    const [{ startMs, endMs }] = mpd.pcm.heard(pitch);
    expect(endMs - startMs).toBeGreaterThan(2400);
  }
  expect(FORMATS.filter((_, n) => Math.abs(levels[n] + 20) > 1)).toEqual([]);
  expect(mpd.pcm.longestGapMs({ toMs: last.startMs })).toBeLessThan(400);
});

test("a hard link is never written through, and a file is measured once", async () => {
  const store = await musicStore({ LOUDNESS_TARGET: -20 });
  const path = await toneFile({ pitch: 1000, format: "wav" });
  const original = readFileSync(path);
  for (let round = 0; round < 2; round++) {
    const { items } = await collect(store.job(), ({ add }) => add({ path, link: true }));
    expect(readFileSync(store.spool.path(items[0].location)).includes("TRACK_GAIN")).toBe(true);
    expect(items[0].range).toBeUndefined();
  }
  expect(readFileSync(path).equals(original)).toBe(true);
  expect(statSync(path).nlink).toBe(1);
  expect(await store.db.measurement.count()).toBe(1);
});

test("audio that is due now does not wait for its analysis, and gets its gain afterwards", async () => {
  const store = await musicStore({ LOUDNESS_TARGET: -20, TRIM_SILENCE: true });
  const paths = [await toneFile({ pitch: 1000, silenceBefore: 1 })];
  const { items } = await store.run({ kind: "static", paths }, { airsAtMs: Date.now() });
  expect(items[0].range).toBeUndefined();
  await waitFor(() =>
    readFileSync(store.spool.path(items[0].location)).includes("REPLAYGAIN_TRACK_GAIN"),
  );
  await waitFor(async () => (await store.spool.names()).length === 1);
});

test("a file with a sound header that ffmpeg cannot decode is replaced, with its reason", async () => {
  const store = await musicStore({ TRIM_SILENCE: true });
  const dir = await toneFolder([400]);
  const broken = join(dir, "broken.flac");
  const whole = readFileSync(await toneFile({ pitch: 500 }));
  writeFileSync(broken, whole.fill(0, whole.indexOf(Buffer.from([0xff, 0xf8]))));
  await store.aired([{ origin: join(dir, "400.flac") }]);
  const { origins, problems } = await store.run({ kind: "randomdir", paths: [dir] });
  expect(origins).toEqual([join(dir, "400.flac")]);
  expect(problems).toEqual([expect.stringContaining(`${broken}: ffmpeg`)]);
  expect(await store.spool.names()).toHaveLength(1);
});

test("a mono file is measured as it is heard, from both speakers", async () => {
  const store = await musicStore({ LOUDNESS_TARGET: -20 });
  const [stereo, mono] = [await toneFile({ pitch: 1000 }), join(tempDir(), "mono.flac")];
  ffmpeg(stereo, "-af", "pan=mono|c0=c0", mono);
  await store.run({ kind: "static", paths: [stereo, mono] });
  const measured = {
    result: { loudnessLufs: expect.closeTo(-12, 0), truePeakDb: expect.closeTo(-12, 0) },
  };
  expect(await store.db.measurement.findMany()).toMatchObject([measured, measured]);
});

const quiet = {
  loudnessLufs: -30,
  truePeakDb: -20,
  durationSeconds: 10,
  leadingSilenceSeconds: 0,
  trailingSilenceSeconds: 0,
};

test("the gain stops short of clipping", () => {
  expect(gainDb(quiet, -16)).toBe(14);
  expect(gainDb({ ...quiet, truePeakDb: -5 }, -16)).toBe(4);
  expect(gainDb({ ...quiet, loudnessLufs: null }, -16)).toBe(0);
});

test("a file that is all silence is played whole, and a wrong header is overruled", () => {
  const silent = { ...quiet, leadingSilenceSeconds: 10, trailingSilenceSeconds: 10 };
  expect(airingOf(silent, 10, true)).toEqual({ durationSeconds: 10 });
  expect(airingOf(quiet, 200, true)).toEqual({ durationSeconds: 10 });
});
