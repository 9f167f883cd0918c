import { once as happened } from "node:events";
import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  freePort,
  onCleanUp,
  tempDir,
  toneFile,
  toneFolder,
  waitFor,
  writeTone,
} from "../support/index.js";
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

async function serve(file: string) {
  const server = createServer((_, response) => response.end(readFileSync(file)));
  const port = await freePort();
  await happened(server.listen(port, "127.0.0.1"), "listening");
  onCleanUp(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${port}/show`;
}

test("filler and every kind of action are heard in order, with no gap", async () => {
  const seconds = 0.8;
  const [news, scripts] = [tempDir(), tempDir()];
  const old = await writeTone(join(news, "old.flac"), { pitch: 2600, seconds });
  const latest = await writeTone(join(news, "latest.ogg"), { pitch: 1000, seconds });
  utimesSync(old, new Date(Date.now() - 7_200_000), new Date(Date.now() - 7_200_000));
  utimesSync(latest, new Date(Date.now() - 600_000), new Date(Date.now() - 600_000));
  const printed = await toneFile({ pitch: 1700, seconds });
  writeFileSync(join(scripts, "pick"), '#!/bin/sh\necho "file://$1"\n', { mode: 0o755 });
  const actions = [
    {
      kind: "static",
      paths: [
        await toneFile({ pitch: 600, seconds, format: "mp3" }),
        await toneFile({ pitch: 700, seconds, format: "ogg" }),
      ],
    },
    { kind: "randomdir", paths: [await toneFolder([850], { seconds })] },
    { kind: "mostrecent", path: news, maxage: "1d" },
    { kind: "mpd" },
    { kind: "http", urls: [await serve(await toneFile({ pitch: 1450, seconds, format: "mp3" }))] },
    { kind: "script", name: "pick", args: [printed] },
  ];
  const musicDir = await toneFolder([1200], { seconds });
  const station = await stationOnAir({ mpd: { musicDir }, settings: { SCRIPTS_PATH: scripts } });

  const ringMs = Date.now() + 3000;
  const id = await addEvent(station, once(ringMs, { nick: "everything" }), ...actions);
  const last = await station.pcm.waitForPitch(1700, { ended: true });
  await fillerAfter(station, last.startMs);

  expect(eventsHeard(station)).toEqual([600, 700, 850, 1000, 1200, 1450, 1700]);
  expect(FILLER).toContain(station.pcm.pitches()[0]);
  expect(station.pcm.heard(600)[0].startMs).toBeGreaterThanOrEqual(ringMs);
  expect(station.pcm.longestGapMs(), station.pcm.describe()).toBeLessThan(250);
  const occurrence = await occurrenceIn(station, id);
  expect(occurrence).toMatchObject({ state: "aired", reason: null, nick: "everything" });
  expect(occurrence.items).toHaveLength(7);
  expect(Date.parse(occurrence.queued_at)).toBeGreaterThanOrEqual(ringMs);
  expect(station.processes[0].logs()).toContainEqual(
    expect.objectContaining({ occurrence: occurrence.id, msg: "queued everything" }),
  );

  const { body } = await station.api(
    "GET",
    "/queues/api/queues?activeQueue=download&status=completed",
  );
  const [job] = body.queues.find(({ name }) => name === "download").jobs;
  expect(job).toMatchObject({
    name: expect.stringMatching(/^everything at \d{4}-/),
    progress: 100,
  });
});

test("a bad item costs only itself, and a fallback stands in for an empty action", async () => {
  const dir = tempDir();
  writeFileSync(join(dir, "empty.mp3"), "");
  writeFileSync(join(dir, "corrupt.mp3"), "this is no audio ".repeat(500));
  writeFileSync(join(dir, "fail"), "#!/bin/sh\nexit 3\n", { mode: 0o755 });
  const [good, standIn, last] = await Promise.all([tones(600), tones(800), tones(1000)]);
  const station = await stationOnAir({ seconds: 1, settings: { SCRIPTS_PATH: dir } });
  const paths = ["gone.mp3", "empty.mp3", "corrupt.mp3"].map((name) => join(dir, name));

  const id = await addEvent(
    station,
    once(Date.now() + 2000),
    { kind: "static", paths: [...paths, ...good.paths] },
    { kind: "script", name: "fail" },
    { kind: "http", urls: [`http://127.0.0.1:${await freePort()}/dead.mp3`], fallback: standIn },
    last,
  );
  const nothing = await addEvent(station, once(Date.now() + 2000), {
    kind: "static",
    paths: [paths[0]],
  });
  const noActions = await addEvent(station, once(Date.now() + 2000));

  const { state, reason } = await occurrenceIn(station, id);
  expect(state).toBe("aired");
  for (const cause of [
    /gone.mp3: it does not exist/,
    /empty.mp3: it is empty/,
    /corrupt.mp3: it is not audio/,
    /status 3/,
    /dead.mp3/,
  ]) {
    expect(reason).toMatch(cause);
  }
  expect(await occurrenceIn(station, nothing)).toMatchObject({
    state: "failed",
    reason: `${paths[0]}: it does not exist`,
  });
  expect(await occurrenceIn(station, noActions)).toMatchObject({
    state: "failed",
    reason: "the alarm has no actions",
  });
  await station.pcm.waitForPitch(1000, { ended: true });
  expect(eventsHeard(station)).toEqual([600, 800, 1000]);
  expect(station.pcm.longestGapMs(), station.logs() + station.pcm.describe()).toBeLessThan(250);
});

test("files with any name at all play", async () => {
  const dir = tempDir();
  const names = [
    `a "b" 'c'.FLAC`,
    "back\\slash #1 100% a+b.flac",
    "però è\nstop.flac",
    Buffer.from("caf\xe9.flac", "latin1"),
  ];
  const pitches = [600, 700, 850, 1000];
  for (const [index, name] of names.entries()) {
    const audio = readFileSync(await toneFile({ pitch: pitches[index], seconds: 0.5 }));
    writeFileSync(Buffer.concat([Buffer.from(`${dir}/`), Buffer.from(name)]), audio);
  }
  const spool = join(tempDir(), 'odd "spool" \\ #%');
  mkdirSync(spool);
  const station = await stationOnAir({ seconds: 1, settings: { SPOOL_DIR: spool } });

  const id = await addEvent(station, once(Date.now() + 2000), {
    kind: "randomdir",
    paths: [dir],
    howmany: 4,
  });
  expect(await occurrenceIn(station, id)).toMatchObject({ state: "aired", reason: null });
  await waitFor(() => eventsHeard(station).length === 4);
  expect(eventsHeard(station).toSorted((a, b) => a - b)).toEqual(pitches);
});

test("an alarm that rings every second loses none, and nothing piles up", async () => {
  const action = await tones([1000, 0.2]);
  const station = await stationOnAir({ seconds: 0.4 });
  writeFileSync(join(station.spoolDir, "mine.mp3"), "not Rigira's");
  const start = Math.ceil(Date.now() / 1000) + 2;

  const id = await addEvent(
    station,
    { kind: "frequency", interval: 1, start, end: start + 11 },
    action,
  );
  const all = await waitFor(
    async () => {
      const items = await occurrencesOf(station, id);
      return items.length === 12 && items.every(({ state }) => state === "aired") && items;
    },
    { timeoutMs: 40_000, everyMs: 250, explain: () => occurrencesOf(station, id) },
  );

  expect(all.map(({ at }) => Date.parse(at) / 1000 - start)).toEqual([
    0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11,
  ]);
  for (const { at, queued_at } of all)
    expect(Date.parse(queued_at)).toBeGreaterThanOrEqual(Date.parse(at));
  const history = (await station.api("GET", "/api/v1/history?limit=1000")).body.items;
  expect(
    history.filter(({ source }) => source === "event").map(({ occurrence_id }) => occurrence_id),
  ).toEqual(all.map(({ id }) => id));
  await waitFor(async () => (await station.mpd.queue()).length <= 13, "MPD's queue to be trimmed");
  await waitFor(
    () => !readdirSync(station.spoolDir).some((name) => /^\w+-\d+-/.test(name)),
    "the events' files to go",
  );
  expect(readFileSync(join(station.spoolDir, "mine.mp3"), "utf8")).toBe("not Rigira's");
});

test("an edit, a disable and a delete take effect after the audio is ready", async () => {
  const audio = await Promise.all([600, 700, 850, 1000, 1200, 1450].map((pitch) => tones(pitch)));
  const station = await stationOnAir({ seconds: 1 });
  const { api } = station;
  const ringMs = Date.now() + 6000;
  const ids = [];
  for (const action of audio.slice(0, 5)) ids.push(await addEvent(station, once(ringMs), action));
  const [disabled, deleted, moved, changed, renamed] = ids;
  for (const id of ids) await occurrenceIn(station, id, "ready");

  await api("PATCH", `/api/v1/alarms/${disabled}`, { enabled: false });
  await api("DELETE", `/api/v1/alarms/${deleted}`);
  await api("PATCH", `/api/v1/alarms/${moved}`, { timestamp: ringMs / 1000 + 3 });
  await api(
    "PATCH",
    `/api/v1/actions/${(await api("GET", `/api/v1/alarms/${changed}`)).body.actions[0]}`,
    audio[5],
  );
  await api("PATCH", `/api/v1/alarms/${renamed}`, { nick: "new name" });

  expect((await station.pcm.waitForPitch(850, { ended: true })).startMs).toBeGreaterThanOrEqual(
    ringMs + 3000,
  );
  expect(eventsHeard(station)).toEqual([1450, 1200, 850]);
  const outcomes = async (id) =>
    (await occurrencesOf(station, id)).map(({ state, reason }) => [state, reason]);
  expect(await outcomes(disabled)).toEqual([["cancelled", "its alarm was disabled"]]);
  expect(await outcomes(deleted)).toEqual([["cancelled", "its alarm was deleted"]]);
  await waitFor(async () => (await outcomes(moved))[1][0] === "aired");
  expect(await outcomes(moved)).toEqual([
    ["cancelled", "its alarm was edited"],
    ["aired", null],
  ]);
  expect(await occurrencesOf(station, renamed)).toMatchObject([
    { state: "aired", nick: "new name" },
  ]);
});

test("a delete takes effect even after the player has stored its intent", async () => {
  const action = await tones(1000);
  const station = await stationOnAir({ seconds: 30, settings: { FADE_SECS: 4 } });
  const ringMs = Date.now() + 5500;
  const id = await addEvent(station, once(ringMs, { timing: "hard" }), action);
  await waitFor(async () => Number((await station.mpd.status()).volume) < 95, "the fade to begin");

  await station.api("DELETE", `/api/v1/alarms/${id}`);

  await waitFor(() => station.pcm.segments().at(-1).endMs > ringMs + 500, "the ring to pass");
  expect(eventsHeard(station)).toEqual([]);
  expect(await occurrenceIn(station, id)).toMatchObject({ state: "cancelled", queued_at: null });
  expect((await station.mpd.status()).volume).toBe("100");
});
