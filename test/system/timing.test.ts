import { expect, test } from "vitest";
import { waitFor } from "../support/index.js";
import {
  addEvent,
  eventsHeard,
  fillerAfter,
  occurrenceIn,
  occurrencesOf,
  once,
  stationOnAir,
  tones,
} from "../support/on-air.js";

/** The decoder of the PCM places an onset to within a few milliseconds. */
const ONSET_MS = 10;
const lengthOf = ({ startMs, endMs }) => endMs - startMs;

test("a hard event starts on the ring, after a fade, at full volume", async () => {
  const action = await tones([1000, 1.5]);
  const station = await stationOnAir({ seconds: 60 });
  const { pcm, mpd } = station;
  await mpd.command("setvol", 90);
  const ringMs = Date.now() + 5000;

  const id = await addEvent(station, once(ringMs, { timing: "hard" }), action);

  const heard = await pcm.waitForPitch(1000, { ended: true });
  expect(heard.startMs).toBeGreaterThanOrEqual(ringMs - ONSET_MS);
  const level = (fromMs, toMs) => pcm.levelDb({ fromMs: ringMs + fromMs, toMs: ringMs + toMs });
  const full = level(-3500, -2500);
  expect(level(-1200, -800)).toBeLessThan(full - 6);
  expect(level(-300, -50)).toBeLessThan(full - 20);
  expect(heard.levelDb).toBeCloseTo(full, 0);
  expect(lengthOf(heard)).toBeCloseTo(1500, -2.5);
  expect((await mpd.status()).volume).toBe("90");
  expect(await occurrenceIn(station, id)).toMatchObject({ state: "aired", timing: "hard" });
});

test("a hard event cuts a song even in its last second, where MPD would rather play it out", async () => {
  const station = await stationOnAir({ seconds: 60, settings: { FADE_SECS: 0 } });
  const start = Math.ceil(Date.now() / 1000) + 3;
  const id = await addEvent(
    station,
    { kind: "frequency", interval: 1, start, end: start + 11, timing: "hard" },
    await tones([600, 1.9]),
  );

  await fillerAfter(station, (start + 11) * 1000);

  const { items } = (await station.api("GET", "/api/v1/history")).body;
  const played = items
    .filter(({ source }) => source === "event")
    .map(({ seconds_played }) => seconds_played);
  expect(
    played.map((seconds) => seconds < 1.8),
    String(played),
  ).toEqual([...Array(11).fill(true), false]);
  expect((await occurrencesOf(station, id)).map(({ state }) => state)).toEqual(
    Array(12).fill("aired"),
  );
});

test("with no mixer it cuts, and wait cuts in only after max_wait", async () => {
  const [hard, wait] = await Promise.all([tones(1000), tones(1300)]);
  const station = await stationOnAir({ seconds: 60, mpd: { mixer: "none" } });
  const ringMs = Date.now() + 3000;
  await addEvent(station, once(ringMs, { timing: "hard" }), hard);
  await addEvent(station, once(ringMs + 2000, { timing: "wait", max_wait: 2 }), wait);

  expect((await station.pcm.waitForPitch(1300)).startMs).toBeGreaterThanOrEqual(
    ringMs + 4000 - ONSET_MS,
  );
  expect(eventsHeard(station)).toEqual([1000, 1300]);
  expect(station.pcm.longestGapMs()).toBeLessThan(250);
  expect((await station.api("GET", "/api/v1/now")).body.notes).toEqual([
    "there is no mixer, so songs are cut and not faded",
  ]);
});

test("the volume is restored after a crash in the middle of a fade", async () => {
  const action = await tones(1000);
  const station = await stationOnAir({ seconds: 60, settings: { FADE_SECS: 3 } });
  const id = await addEvent(station, once(Date.now() + 4500, { timing: "hard" }), action);
  await waitFor(async () => Number((await station.mpd.status()).volume) < 70, "the fade");

  await station.processes[0].kill();
  expect(Number((await station.mpd.status()).volume)).toBeLessThan(70);
  station.spawn("start");

  expect((await station.pcm.waitForPitch(1000, { ended: true })).levelDb).toBeCloseTo(-15, 0);
  expect((await station.mpd.status()).volume).toBe("100");
  expect((await occurrenceIn(station, id)).state).toBe("aired");
  expect(eventsHeard(station)).toEqual([1000]);
});

test("resume goes back to the show where it left, and max_duration ends an event", async () => {
  const [show, news] = await Promise.all([tones([600, 6]), tones([1000, 30], 1300)]);
  const station = await stationOnAir({ seconds: 60, settings: { FADE_SECS: 0 } });
  const ringMs = Date.now() + 3000;
  const showId = await addEvent(station, once(ringMs, { timing: "hard" }), show);
  await addEvent(
    station,
    once(ringMs + 2500, { timing: "hard", resume: true, max_duration: 1.5 }),
    news,
  );

  const rest = await station.pcm.waitForPitch(600, { fromMs: ringMs + 3000, ended: true });

  expect(eventsHeard(station)).toEqual([600, 1000, 600]);
  expect(lengthOf(station.pcm.heard(600)[0]) + lengthOf(rest)).toBeCloseTo(6000, -3);
  expect(lengthOf(station.pcm.heard(1000)[0])).toBeCloseTo(1500, -3);
  expect(await occurrenceIn(station, showId)).toMatchObject({ state: "aired", reason: null });
});

test("an event never cuts one of higher priority, nor one that rang with it", async () => {
  const audio = await Promise.all([tones([600, 3]), tones(800), tones(1000), tones(1300)]);
  const station = await stationOnAir({ seconds: 60, settings: { FADE_SECS: 0 } });
  const ringMs = Date.now() + 3000;
  await addEvent(station, once(ringMs, { timing: "hard", priority: 1 }), audio[0]);
  await addEvent(station, once(ringMs + 1000, { timing: "hard" }), audio[1]);
  await addEvent(station, once(ringMs + 5000, { timing: "hard" }), audio[2]);
  await addEvent(station, once(ringMs + 5000, { timing: "hard" }), audio[3]);

  await station.pcm.waitForPitch(1300, { ended: true });

  expect(eventsHeard(station)).toEqual([600, 800, 1000, 1300]);
  expect(lengthOf(station.pcm.heard(600)[0])).toBeGreaterThan(2900);
  expect(lengthOf(station.pcm.heard(1000)[0])).toBeGreaterThan(500);
});

test("a file as long as its slot neither repeats nor drifts", async () => {
  const show = await tones([600, 1], [800, 1.3]);
  const station = await stationOnAir({ seconds: 60, settings: { FADE_SECS: 0 } });
  const start = Math.ceil(Date.now() / 1000) + 2;
  const id = await addEvent(
    station,
    { kind: "frequency", interval: 2, start, end: start + 6, timing: "hard", resume: true },
    show,
  );

  await fillerAfter(station, (start + 6) * 1000);

  expect(eventsHeard(station)).toEqual([600, 800, 600, 800, 600, 800, 600, 800]);
  // Each ring cuts the last one short. Left to run, the fourth would start 900 ms late.
  const reasons = (await occurrencesOf(station, id)).map(({ reason }) => reason);
  expect(reasons, station.pcm.describe()).toEqual([
    ...Array(3).fill(`it was cut short: alarm ${id} cuts in`),
    null,
  ]);
});

test("play airs an audiospec or a stored action now", async () => {
  const [spec, stored] = await Promise.all([tones(1000), tones(1300)]);
  const station = await stationOnAir({ seconds: 60 });
  const { api } = station;
  const action_id = (await api("POST", "/api/v1/actions", { ...stored, nick: "stored" })).body.id;

  const waiting = await api("POST", "/api/v1/play", { action_id });
  expect(waiting).toMatchObject({
    status: 202,
    body: { alarm_id: null, nick: "stored", timing: "next" },
  });
  await waitFor(
    async () =>
      (await api("GET", `/api/v1/occurrences/${waiting.body.id}`)).body.state === "queued",
  );
  await api("POST", "/api/v1/play", { spec, timing: "hard" });

  await station.pcm.waitForPitch(1300);
  expect(eventsHeard(station)).toEqual([1000, 1300]);
});
