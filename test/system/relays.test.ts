import { expect, test } from "vitest";
import { waitFor } from "../support/index.js";
import { LIVE, liveSource } from "../support/live-source.js";
import {
  addEvent,
  eventsHeard,
  fillerAfter,
  occurrenceIn,
  once,
  stationOnAir,
  tones,
} from "../support/on-air.js";
import { startOrigin } from "../support/origin-server.js";

const COVER = 1000;
const OUTRO = 1300;

const distinct = (pitches) => pitches.filter((pitch, index) => pitch !== pitches[index - 1]);

test("a relay that drops is covered, comes back, ends on time and is followed by the rest of its event", async () => {
  const [source, fallback, outro] = await Promise.all([
    liveSource(),
    tones([COVER, 30]),
    tones(OUTRO),
  ]);
  const station = await stationOnAir({ seconds: 60, settings: { FADE_SECS: 0 } });
  const { pcm } = station;
  const ringMs = Date.now() + 3000;
  const id = await addEvent(
    station,
    once(ringMs, { timing: "hard" }),
    { kind: "stream", url: source.url, duration: 14, fallback },
    outro,
  );
  await pcm.waitForPitch(LIVE);

  source.down();
  const covered = await pcm.waitForPitch(COVER);
  source.up();

  const { startMs } = await pcm.waitForPitch(OUTRO);
  await fillerAfter(station, startMs);
  expect(distinct(eventsHeard(station))).toEqual([LIVE, COVER, LIVE, OUTRO]);
  expect(pcm.longestGapMs({ fromMs: covered.startMs - 3000 })).toBeLessThan(2000);
  expect(startMs - ringMs).toBeCloseTo(14_000, -3.5);
  expect(await occurrenceIn(station, id)).toMatchObject({
    state: "aired",
    reason: expect.stringMatching(/off air for a time/),
  });
});

test("the filler covers a relay each time that it stalls", async () => {
  const source = await liveSource();
  const station = await stationOnAir({ seconds: 60, settings: { FADE_SECS: 0 } });
  await addEvent(station, once(Date.now() + 2000, { timing: "hard" }), {
    kind: "stream",
    url: source.url,
    duration: 600,
  });
  await station.pcm.waitForPitch(LIVE);

  source.sends = false;

  // Each new connection brings a burst, and then nothing. MPD hangs at about one careless skip in two.
  for (let stalls = 0, fromMs = 0; stalls < 5; stalls++) {
    const { startMs } = await station.pcm.waitForPitch(LIVE, { fromMs });
    fromMs = (await fillerAfter(station, startMs)).startMs;
  }
  expect(station.pcm.longestGapMs()).toBeLessThan(4000);
});

test("a source that accepts and never answers does not hang MPD, and its fallback cuts in", async () => {
  const [origin, fallback] = await Promise.all([
    startOrigin({ "/live": () => {} }),
    tones([COVER, 30]),
  ]);
  const station = await stationOnAir({
    seconds: 60,
    settings: { FADE_SECS: 0, DOWNLOAD_TIMEOUT: 0.5 },
  });

  await addEvent(station, once(Date.now() + 3000, { timing: "hard" }), {
    kind: "stream",
    url: origin.url("/live"),
    duration: 600,
    fallback,
  });

  await station.pcm.waitForPitch(COVER);
  expect(station.pcm.longestGapMs()).toBeLessThan(2000);
});

test("a relay whose source never comes fails with that reason, and the music goes on", async () => {
  const source = await liveSource();
  source.down();
  const station = await stationOnAir({ seconds: 1 });

  const id = await addEvent(station, once(Date.now() + 2000), {
    kind: "stream",
    url: source.url,
    duration: 3,
  });

  expect(await occurrenceIn(station, id)).toMatchObject({
    state: "failed",
    reason: expect.stringMatching(/the stream never came/),
  });
  expect(station.pcm.longestGapMs()).toBeLessThan(2000);
});

test("a player that restarts in the middle takes the relay up again, and still ends it on time", async () => {
  const source = await liveSource();
  const station = await stationOnAir({
    seconds: 60,
    settings: { FADE_SECS: 0 },
    roles: ["scheduler", "worker", "web", "player"],
  });
  const ringMs = Date.now() + 3000;
  const id = await addEvent(station, once(ringMs, { timing: "hard" }), {
    kind: "stream",
    url: source.url,
    duration: 25,
  });
  await occurrenceIn(station, id, "aired");
  await station.processes[3].kill();
  source.down();
  const covered = await fillerAfter(station, ringMs);
  source.up();

  station.spawn("player");

  const back = await station.pcm.waitForPitch(LIVE, { fromMs: covered.startMs });
  expect((await fillerAfter(station, back.startMs)).startMs - ringMs).toBeCloseTo(25_000, -3.5);
  await waitFor(async () => !(await station.mpd.queue()).some(({ file }) => file === source.url));
});
