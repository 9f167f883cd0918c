import { expect, test } from "vitest";
import { toneFile, waitFor } from "../support/index.js";
import {
  addEvent,
  eventsHeard,
  FILLER,
  fillerAfter,
  occurrenceIn,
  occurrencesOf,
  once,
  stationOnAir,
  tones,
} from "../support/on-air.js";

test("events that wait together air by priority, then by ring, each in one piece", async () => {
  const audio = await Promise.all([tones(600, 700), tones(850), tones(1000), tones(1200)]);
  const station = await stationOnAir({ seconds: 60 });
  const ringMs = Date.now() + 3000;
  const ids = [
    await addEvent(station, once(ringMs + 300), audio[1]),
    await addEvent(station, once(ringMs), audio[0]),
    await addEvent(station, once(ringMs + 600, { priority: 5 }), audio[2]),
    await addEvent(station, once(ringMs - 300, { priority: -1 }), audio[3]),
  ];
  for (const id of ids) await occurrenceIn(station, id, "queued");
  const now = await waitFor(async () => {
    const { body } = await station.api("GET", "/api/v1/now");
    return body.queue[4]?.source === "event" && body;
  });
  expect(now).toMatchObject({ state: "play", current: { source: "filler", duration: 60 } });

  expect((await station.api("POST", "/api/v1/skip")).status).toBe(202);

  await station.pcm.waitForPitch(1200);
  expect(eventsHeard(station)).toEqual([1000, 600, 700, 850, 1200]);
});

test("maxwait and percentwait drop what would wait too long, and so does pausing events", async () => {
  const [short, long] = await Promise.all([tones([600, 1]), tones([800, 40])]);
  const settings = { EVENT_FILTERS: ["maxwait"], EF_MAXWAIT_SEC: 10, EF_MAXWAIT_PERC: 200 };
  const station = await stationOnAir({ seconds: 60, settings });
  const at = (fields = {}) => once(Date.now() + 2000, fields);

  const byDefault = await addEvent(station, at(), short);
  const tooShort = await addEvent(station, at({ filters: ["percentwait"] }), short);
  const longEnough = await addEvent(station, at({ filters: ["percentwait"] }), long);
  const unfiltered = await addEvent(station, at({ filters: [] }), short);
  const ownLimit = await addEvent(
    station,
    at({ filters: [{ kind: "maxwait", limit: "2m" }] }),
    short,
  );

  expect(await occurrenceIn(station, byDefault)).toMatchObject({
    state: "filtered",
    reason: expect.stringMatching(/^maxwait: the current song has \d\d s left; the limit is 10 s$/),
  });
  expect((await occurrenceIn(station, tooShort)).reason).toMatch(
    /^percentwait: .* the limit is 2 s/,
  );
  for (const id of [longEnough, unfiltered, ownLimit]) await occurrenceIn(station, id, "queued");

  await station.api("PUT", "/api/eventsenabled", false);
  const paused = await addEvent(station, at({ filters: [] }), short);
  expect(await occurrenceIn(station, paused)).toMatchObject({
    state: "filtered",
    reason: "events are paused",
  });
});

test("after a time with no player, grace decides, and only an alarm's last overdue ring airs", async () => {
  const audio = await Promise.all([tones(600), tones(800), tones(1000)]);
  const station = await stationOnAir({
    seconds: 1,
    roles: ["scheduler", "worker", "web", "player"],
  });
  await station.processes[3].stop();
  const start = Math.ceil(Date.now() / 1000) + 2;
  const inGrace = await addEvent(station, once(start * 1000), audio[0]);
  const pastGrace = await addEvent(station, once(start * 1000, { grace: 1 }), audio[1]);
  const repeating = await addEvent(
    station,
    { kind: "frequency", interval: 1, start, end: start + 2 },
    audio[2],
  );
  await waitFor(() => Date.now() > (start + 2) * 1000, "the rings to pass");

  station.spawn("player");

  await station.pcm.waitForPitch(1000, { ended: true });
  expect(eventsHeard(station)).toEqual([600, 1000]);
  expect((await occurrenceIn(station, inGrace)).state).toBe("aired");
  expect(await occurrenceIn(station, pastGrace)).toMatchObject({
    state: "missed",
    reason: expect.stringMatching(/no player/),
  });
  expect(await occurrencesOf(station, repeating)).toMatchObject([
    { state: "missed", reason: expect.stringMatching(/later ring/) },
    { state: "missed" },
    { state: "aired" },
  ]);
});

test("what an operator adds, removes and pauses is respected, and logged", async () => {
  const own = await toneFile({
    pitch: 2000,
    seconds: 1,
    tags: { title: "=Mine", artist: "An operator" },
  });
  const [removed, kept] = await Promise.all([tones(600), tones(800)]);
  const station = await stationOnAir({ seconds: 60, settings: { LONG_PAUSE_SECS: 1 } });
  const { mpd, api } = station;
  await mpd.command("addid", own, 1);
  const first = await addEvent(station, once(Date.now() + 2000), removed);
  await occurrenceIn(station, first, "queued");

  await mpd.command("deleteid", (await mpd.queue())[1].Id);
  expect(await occurrenceIn(station, first)).toMatchObject({
    state: "cancelled",
    reason: "someone took it out of MPD's queue",
  });

  await mpd.command("pause", 1);
  const second = await addEvent(station, once(Date.now() + 2000, { timing: "hard" }), kept);
  await occurrenceIn(station, second, "queued");
  await waitFor(async () =>
    (await api("GET", "/api/v1/alerts")).body.items.some(({ kind }) => kind === "long_pause"),
  );
  expect((await mpd.status()).state).toBe("pause");

  await mpd.command("pause", 0);
  await fillerAfter(station, (await station.pcm.waitForPitch(2000)).startMs);
  expect(eventsHeard(station)).toEqual([800, 2000]);
  const logged = await waitFor(async () =>
    (await api("GET", "/api/v1/history")).body.items.find(
      ({ source, seconds_played }) => source === "operator" && seconds_played,
    ),
  );
  expect(logged).toMatchObject({ title: "=Mine", artist: "An operator", origin: own, event: null });
  expect(logged.seconds_played).toBeCloseTo(1, 0);
});

test("a stop, a clear and a play mode are each put right", async () => {
  const station = await stationOnAir({ seconds: 60 });
  const { mpd } = station;
  for (const command of ["stop", "clear"]) {
    await mpd.command(command);
    await waitFor(
      async () => (await mpd.status()).state === "play" && (await mpd.queue()).length >= 4,
      `music after ${command}`,
    );
  }
  for (const mode of ["random", "repeat", "single", "consume"]) {
    await mpd.command(mode, 1);
    await waitFor(async () => (await mpd.status())[mode] === "0", `${mode} to be turned off`);
    await waitFor(() => station.logs().includes(`turning off MPD's ${mode} mode`));
  }
  const { song, playlistlength } = await mpd.status();
  expect(Number(playlistlength) - Number(song) - 1).toBe(3);
});

test("replacing the filler leaves events and an operator's songs where they are", async () => {
  const [action, other, own] = await Promise.all([
    tones(600),
    tones([1500, 5]),
    toneFile({ pitch: 2000 }),
  ]);
  const station = await stationOnAir({ seconds: 60 });
  const { api, mpd } = station;
  await waitFor(async () => (await mpd.queue()).length === 4);
  await mpd.command("addid", own, 2);
  await occurrenceIn(station, await addEvent(station, once(Date.now() + 2000), action), "queued");
  const queued = async () =>
    (await api("GET", "/api/v1/now")).body.queue.map(({ origin }) => origin);
  const becomes = (expected) => expect.poll(queued, { timeout: 20_000 }).toEqual(expected);

  expect((await api("PUT", "/api/audiospec", { spec: other })).body).toEqual(other);
  await becomes([action.paths[0], own, other.paths[0]]);

  await station.stop();
  station.spawn("start");
  await station.ready();
  expect((await api("GET", "/api/audiospec")).body).toEqual(other);
  expect((await api("DELETE", "/api/audiospec")).body).toEqual({
    kind: "randomdir",
    paths: [station.music],
  });
  await becomes([action.paths[0], own, expect.stringContaining(station.music)]);
  expect(station.pcm.pitches()).toEqual([expect.toBeOneOf(FILLER)]);
});
