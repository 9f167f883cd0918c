import { chmodSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import {
  startMopidy,
  startMpd,
  startStation,
  tempDir,
  toneFile,
  waitFor,
} from "../support/index.js";
import {
  addEvent,
  eventsHeard,
  FILLER,
  fillerAfter,
  occurrenceIn,
  once,
  stationOnAir,
  tones,
} from "../support/on-air.js";

const NOBODY = 65_534;

test.skipIf(process.getuid() !== 0)(
  "MPD under another user, with a password, plays a file that only Rigira can read",
  async () => {
    const action = await tones(1000);
    chmodSync(action.paths[0], 0o600);
    const SPOOL_DIR = join(tempDir(), "spool");
    const station = await stationOnAir({
      seconds: 1,
      mpd: { uid: NOBODY, password: "open sesame" },
      settings: { SPOOL_DIR },
    });

    await addEvent(station, once(Date.now() + 2000), action);

    await station.pcm.waitForPitch(1000);
    expect((await station.run(["doctor"])).stdout).toContain(`MPD can read ${SPOOL_DIR}`);
    chmodSync(dirname(SPOOL_DIR), 0o700);
    expect(await station.run(["doctor"])).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/error +MPD and the spool: .*\n +To mend it: set SPOOL_DIR/),
    });
  },
);

test("over TCP, MPD fetches tagged files from the player, which serves nothing else", async () => {
  const path = await toneFile({
    pitch: 1000,
    seconds: 1,
    tags: { title: 'The "News"', artist: "Però" },
  });
  const station = await stationOnAir({ seconds: 60, mpd: { tcp: true, password: "secret" } });
  const id = await addEvent(station, once(Date.now() + 2000), { kind: "static", paths: [path] });
  await occurrenceIn(station, id, "queued");

  const song = (await station.mpd.queue())[1];
  expect(song).toMatchObject({
    Title: 'The "News"',
    Artist: "Però",
    file: expect.stringMatching(/^http:\/\/127.0.0.1:\d+\/.*[\da-f]{32}\.flac$/),
  });
  const part = await fetch(song.file, { headers: { range: "bytes=0-3" } });
  expect([part.status, await part.text()]).toEqual([206, "fLaC"]);
  const mark = `${song.file.split("-")[0]}.mark`;
  for (const url of [
    dirname(song.file),
    mark,
    song.file.replace(/.\.flac/, "x.flac"),
    `${dirname(song.file)}/..%2f..%2fetc%2fpasswd`,
  ]) {
    expect((await fetch(url)).status, url).toBe(404);
  }

  await station.api("POST", "/api/v1/skip");
  await fillerAfter(station, (await station.pcm.waitForPitch(1000)).startMs);
  expect((await occurrenceIn(station, id)).state).toBe("aired");
});

test("Mopidy plays filler and events, takes its own URIs untouched, and its limits are stated", async () => {
  const [show, news, own] = await Promise.all([
    tones([600, 7], 700),
    tones([1000, 4]),
    toneFile({ pitch: 1300, seconds: 1 }),
  ]);
  const SCRIPTS_PATH = tempDir();
  writeFileSync(
    join(SCRIPTS_PATH, "uris"),
    `#!/bin/sh\necho spotify:track:1\necho file://${own}\n`,
    { mode: 0o755 },
  );
  const SPOOL_DIR = join(tempDir(), "a spool 100%");
  const station = await stationOnAir({
    mpd: await startMopidy({ password: "secret" }),
    settings: { SCRIPTS_PATH, SPOOL_DIR, FADE_SECS: 0 },
  });
  const ringMs = Date.now() + 3000;

  const id = await addEvent(station, once(ringMs, { timing: "hard" }), show, {
    kind: "script",
    name: "uris",
  });
  await addEvent(station, once(ringMs + 4000, { timing: "hard", resume: true }), news);

  await fillerAfter(station, (await station.pcm.waitForPitch(1300)).startMs);
  expect(
    eventsHeard(station).filter((pitch, index, all) => pitch !== all[index - 1]),
    station.pcm.describe(),
  ).toEqual([600, 1000, 600, 700, 1300]);
  const showMs = station.pcm
    .heard(600)
    .reduce((sum, { startMs, endMs }) => sum + endMs - startMs, 0);
  expect(showMs).toBeLessThan(9500);
  expect(await occurrenceIn(station, id)).toMatchObject({
    state: "aired",
    reason: expect.stringMatching(/^spotify:track:1: MPD refused it/),
  });
  expect((await station.api("GET", "/api/v1/now")).body.notes).toContain(
    "Mopidy cannot play part of a file, so a show is resumed by seeking",
  );

  // Every moment of these short songs is too late for Mopidy to change its next one.
  const late = await addEvent(station, once(Date.now() + 2000), await tones(1700));
  expect(await occurrenceIn(station, late)).toMatchObject({ state: "aired", reason: null });
  await station.pcm.waitForPitch(1700);
});

test("it waits for MPD at start, and after MPD's restart goes on with the show and the waiting event", async () => {
  const [show, waiting] = await Promise.all([tones([600, 5]), tones(1000)]);
  const mpd = await startMpd();
  await mpd.stop();
  const filler = await tones([FILLER[0], 2]);
  const station = await startStation({
    mpd,
    roles: [],
    settings: { CONTINOUS_AUDIOSPEC: filler, FADE_SECS: 0 },
  });
  await station.spawn("start").waitForOutput(/cannot connect to MPD/);
  expect(await station.api("GET", "/readyz")).toMatchObject({
    status: 503,
    body: { obstacles: [expect.stringMatching(/cannot connect to MPD/)] },
  });
  await mpd.start();
  await station.ready();
  const ringMs = Date.now() + 3000;
  await addEvent(station, once(ringMs, { timing: "hard" }), show);
  const id = await addEvent(station, once(ringMs + 2000), waiting);
  await occurrenceIn(station, id, "queued");

  await mpd.kill();
  await mpd.start();

  await station.pcm.waitForPitch(1000, { ended: true });
  expect([...new Set(eventsHeard(station))]).toEqual([600, 1000]);
  expect(station.pcm.heard(1000)).toHaveLength(1);
  const showMs = station.pcm
    .segments()
    .filter(({ pitch }) => pitch === 600)
    .reduce((sum, { startMs, endMs }) => sum + endMs - startMs, 0);
  expect(showMs).toBeGreaterThan(4500);
  expect(showMs).toBeLessThan(6500);
});

test("with KEEP_PLAYING off, the queue is filled and MPD is left stopped", async () => {
  const station = await startStation({
    settings: {
      KEEP_PLAYING: false,
      CONTINOUS_AUDIOSPEC: await tones(440),
      MIN_PLAYLIST_LENGTH: 4,
    },
  });
  await waitFor(async () => (await station.api("GET", "/api/v1/now")).body.queue.length === 4);
  await occurrenceIn(
    station,
    await addEvent(station, once(Date.now() + 2000), await tones(1000)),
    "queued",
  );
  expect(await station.mpd.status()).toMatchObject({ state: "stop", playlistlength: "5" });
});
