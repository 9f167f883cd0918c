import { join } from "node:path";
import { expect, test } from "vitest";
import {
  startStation,
  tempDir,
  toneFile,
  toneFolder,
  waitFor,
  writeTone,
} from "../support/index.js";
import { folder } from "../support/specs.js";

const timeOfDay = (atMs: number) => new Date(atMs).toISOString().slice(11, 19);

test("the music ends by itself at a hard event, also after a skip", async () => {
  const dir = tempDir();
  const seconds = new Map();
  for (let n = 0; n < 24; n++) {
    const pitch = Math.round(300 * 1.08 ** n);
    seconds.set(pitch, 2.5 + n * 0.17);
    await writeTone(join(dir, `${pitch}.flac`), { pitch, seconds: seconds.get(pitch) });
  }
  const news = { kind: "static", paths: [await toneFile({ pitch: 3000, seconds: 1 })] };
  const { api, pcm, mpd } = await startStation({
    settings: { CONTINOUS_AUDIOSPEC: folder(dir), FADE_SECS: 0 },
  });
  await pcm.waitForSound();
  const ringMs = Math.ceil(Date.now() / 1000 + 24) * 1000;
  const alarm = { kind: "single", timestamp: ringMs / 1000, timing: "hard" };
  expect((await api("POST", "/api/v1/events", { alarm, actions: [news] })).status).toBe(201);
  await waitFor(() => pcm.pitches().length >= 2);
  await mpd.command("next");

  const event = await pcm.waitForPitch(3000, { timeoutMs: 40_000 });
  const last = pcm.segments({ toMs: ringMs - 200 }).findLast(({ pitch }) => seconds.has(pitch));
  const pitch = Number(last?.pitch);
  // On a busy machine a dropout can split a song in two.
  const [{ startMs }] = pcm.heard(pitch, { fromMs: ringMs - 7000 });
  const cutSeconds = seconds.get(pitch) - (ringMs - startMs) / 1000;
  expect(cutSeconds, pcm.describe()).toBeGreaterThan(-0.1);
  expect(cutSeconds, pcm.describe()).toBeLessThan(1.1);
  expect(event.startMs).toBeGreaterThanOrEqual(ringMs - 50);
}, 180_000);

test("a daypart is heard from the first song boundary after it starts, with its jingles", async () => {
  const [day, night] = [await toneFolder([400, 450, 500]), await toneFolder([1000, 1100, 1200])];
  const { api, pcm, database } = await startStation({
    settings: { CONTINOUS_AUDIOSPEC: folder(day), TIMEZONE: "UTC" },
  });
  await pcm.waitForSound();
  const startMs = Math.ceil(Date.now() / 1000 + 5) * 1000;
  const created = await api("POST", "/api/v1/dayparts", {
    start: timeOfDay(startMs),
    end: timeOfDay(startMs + 3_600_000),
    sources: [{ spec: folder(night) }],
    jingle: { spec: folder(await toneFolder([2000], { seconds: 0.5 })), every: 2 },
  });
  expect(created).toMatchObject({ status: 201, body: { id: 1, version: 1, enabled: true } });

  await waitFor(() => pcm.heard(2000).length >= 2, { explain: () => pcm.describe() });
  const songs = pcm
    .segments()
    .filter(({ pitch }) => typeof pitch === "number")
    .filter(({ pitch }, index, all) => pitch !== all[index - 1]?.pitch);
  const isNight = ({ pitch }) => pitch >= 1000;
  expect(songs.filter((song) => song.startMs < startMs - 300).some(isNight)).toBe(false);
  expect(songs.filter((song) => song.startMs > startMs + 300).every(isNight), pcm.describe()).toBe(
    true,
  );
  const logged = await waitFor(async () => {
    const rows = await database.query("SELECT origin FROM airings ORDER BY started_at");
    return /Js*J/.exec(
      rows.map(({ origin }) => (origin.endsWith("/2000.flac") ? "J" : "s")).join(""),
    );
  });
  expect(logged[0], pcm.describe()).toBe("JssJ");
});

test("rotation holds across a restart that finds MPD's queue empty", async () => {
  const pitches = [300, 350, 400, 450, 500, 560, 630, 700];
  const station = await startStation({
    settings: {
      CONTINOUS_AUDIOSPEC: folder(await toneFolder(pitches, { seconds: 1.5 })),
      MIN_PLAYLIST_LENGTH: 2,
    },
  });
  const { pcm, mpd, database } = station;
  const logged = async () =>
    (
      await database.query("SELECT origin FROM airings WHERE source = 'filler' ORDER BY started_at")
    ).map(({ origin }) => origin);
  await waitFor(async () => (await logged()).length >= 4);
  await mpd.command("pause", 1);
  await station.stop();
  await mpd.command("clear");
  station.spawn("start");
  await waitFor(async () => (await logged()).length >= 8, {
    timeoutMs: 60_000,
    explain: station.logs,
  });
  expect(new Set((await logged()).slice(0, 8)).size, pcm.describe()).toBe(8);
});

test("an event airs at the loudness target, without its silent ends", {
  timeout: 180_000,
}, async () => {
  const silences = { silenceBefore: 2, silenceAfter: 2, seconds: 3 };
  const paths = [
    await toneFile({ pitch: 900, levelDb: -35, format: "mp3", ...silences }),
    await toneFile({ pitch: 1100, levelDb: -8, format: "ogg", ...silences }),
  ];
  const { api, pcm } = await startStation({
    settings: {
      CONTINOUS_AUDIOSPEC: folder(await toneFolder([400, 500])),
      LOUDNESS_TARGET: -20,
      TRIM_SILENCE: true,
      MIN_PLAYLIST_LENGTH: 2,
    },
  });
  // Measuring has low priority, so the ring is brought forward only once that is done.
  const alarm = { kind: "single", timestamp: Date.now() / 1000 + 600 };
  const { body } = await api("POST", "/api/v1/events", {
    alarm,
    actions: [{ kind: "static", paths, lead: 900 }],
  });
  const isReady = async () =>
    (await api("GET", "/api/v1/occurrences")).body.items[0].state === "ready";
  await waitFor(isReady, { timeoutMs: 120_000, everyMs: 250 });
  // It rings near the end of a 2 s song, when MPD holds back its answers until that song is over.
  const song = await waitFor(() => pcm.segments().findLast(({ pitch }) => pitch === 400));
  await api("PATCH", `/api/v1/alarms/${body.id}`, { timestamp: (song.startMs + 15_200) / 1000 });
  const { endMs } = await pcm.waitForPitch(1100, { ended: true, timeoutMs: 40_000 });
  await pcm.waitForSound({ fromMs: endMs + 100 });
  const [quiet, loud] = [900, 1100].map((pitch) => pcm.heard(pitch)[0]);
  // Near 1 kHz, a stereo sine is 3 LU louder than its RMS level.
  for (const { levelDb } of [quiet, loud])
    expect(Math.abs(levelDb + 3 + 20), pcm.describe()).toBeLessThan(1);
  expect(
    pcm.longestGapMs({ fromMs: quiet.startMs - 2000, toMs: endMs + 2000 }),
    pcm.describe(),
  ).toBeLessThan(700);
});

test("dayparts and rotation rules are edited through the API, and scripts by admins alone", async () => {
  const station = await startStation({ roles: ["web"] });
  const as = async (role: string) => {
    const { stdout } = await station.run(["token", "add", role, "--role", role]);
    const headers = { authorization: `Bearer ${stdout.trim()}` };
    return (method: string, path: string, body?: unknown) =>
      station.api(method, path, body, headers);
  };
  const [admin, editor] = [await as("admin"), await as("editor")];
  const sources = [{ spec: { kind: "mpd" } }];
  const jingle = { spec: { kind: "mpd", fallback: { kind: "script", name: "x" } }, every: 3 };

  const bad = await editor("POST", "/api/v1/dayparts", { sources, start: "8pm" });
  expect(JSON.stringify(bad.body)).toContain("start: should be a time of day");
  expect((await editor("POST", "/api/v1/dayparts", { sources, jingle })).status).toBe(403);
  const { body } = await editor("POST", "/api/v1/dayparts", { sources, start: "20:00" });
  const path = `/api/v1/dayparts/${body.id}`;
  expect((await editor("PATCH", path, { jingle })).status).toBe(403);
  expect((await admin("PATCH", path, { jingle })).status).toBe(200);
  expect((await editor("DELETE", path)).status).toBe(403);
  await admin("PATCH", path, { jingle: null });
  expect((await editor("GET", "/api/v1/dayparts")).body).toEqual({
    items: [{ id: body.id, version: 3, enabled: true, start: "20:00", sources }],
    next: null,
  });
  expect((await editor("DELETE", path)).status).toBe(204);
  expect((await editor("GET", path)).status).toBe(404);

  await editor("PUT", "/api/v1/rotation", { artist_separation: "1h", title_separation: 0 });
  const rules = { track_window: 21_600, artist_separation: 3600, title_separation: 0 };
  expect((await editor("GET", "/api/v1/rotation")).body).toEqual(rules);
  const refused = await editor("PUT", "/api/v1/rotation", { track_window: "soon" });
  expect(JSON.stringify(refused.body)).toContain("track_window: should be a duration");
});
