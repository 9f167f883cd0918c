import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rss } from "../support/feed-xml.js";
import {
  startStation,
  type TestSettings,
  type TestStation,
  toneFile,
  toneFolder,
  waitFor,
} from "../support/index.js";
import { addEvent, eventsHeard, FILLER, occurrenceIn } from "../support/on-air.js";
import {
  file,
  gate,
  inTurn,
  loginPage,
  NEVER,
  startOrigin,
  status,
  toneBytes,
  withLogin,
} from "../support/origin-server.js";

async function onAir(settings: TestSettings = {}, roles?: string[]) {
  const filler = { kind: "static", paths: [await toneFile({ pitch: FILLER[0], seconds: 1 })] };
  return startStation({ roles, settings: { CONTINOUS_AUDIOSPEC: filler, ...settings } });
}

const short = (pitch: number) => toneBytes(pitch, { seconds: 0.6, format: "flac" });
const inSeconds = (seconds: number) => Math.ceil(Date.now() / 1000 + seconds);

const schedule = (station: TestStation, timestamp: number, ...actions: object[]) =>
  addEvent(station, { kind: "single", timestamp }, ...actions);

const reaches = (station: TestStation, alarmId: number, state: string) =>
  occurrenceIn(station, alarmId, state, 40_000);

async function heardUpTo(station: TestStation, last: number) {
  await station.pcm.waitForPitch(last);
  return eventsHeard(station);
}

test("a replaced bulletin, the copy in hand and a login page's fallback air, and no secret shows", async () => {
  const origin = await startOrigin({
    "/news": inTurn(file(await short(400)), file(await short(500))),
    "/show": withLogin("dj:hunter2", inTurn(file(await short(600)), status(500))),
    "/members": loginPage,
    "/first": file(await short(400)),
  });
  const spare = await toneFile({ pitch: 700, seconds: 0.6 });
  const station = await onAir({ CACHING_TIME: 6, DEBUG: true });
  // On a busy machine, loading the HTTP client could use up the time until the last check.
  const warmUp = { kind: "http", urls: [origin.url("/first")] };
  await reaches(station, await schedule(station, inSeconds(300), warmUp), "ready");
  const alarmId = await schedule(
    station,
    inSeconds(12),
    { kind: "http", urls: [origin.url("/news")], headers: { "X-Key": "hunter2" } },
    { kind: "http", urls: [origin.url("/show").replace("//", "//dj:hunter2@")] },
    {
      kind: "http",
      urls: [origin.url("/members?token=hunter2")],
      fallback: { kind: "static", paths: [spare] },
    },
  );

  expect(await heardUpTo(station, 700)).toEqual([500, 600, 700]);
  const occurrence = await reaches(station, alarmId, "aired");
  expect(occurrence.reason).toContain("the earlier copy is used");
  expect(occurrence.reason).toContain("such as a login page");
  const board = await station.api(
    "GET",
    "/queues/api/queues?activeQueue=download&status=completed&jobsPerPage=50",
  );
  const shown = JSON.stringify(board.body);
  expect(shown).toContain(origin.url("/show"));
  expect(shown + JSON.stringify(occurrence) + station.logs()).not.toContain("hunter2");
});

test("unplayed and sequential go on, for events prepared together and after a restart", async () => {
  const items = (visit: number) =>
    [400, 500, 600].map((pitch) => ({ title: `${pitch}`, url: `${pitch}?visit=${visit}` }));
  const origin = await startOrigin({ "/feed": file(rss(items(1))) });
  for (const pitch of [400, 500, 600]) origin.routes[`/${pitch}`] = file(await short(pitch));
  const path = join(await toneFolder([1000, 1200, 1400], { seconds: 0.6 }), "serial.m3u");
  writeFileSync(path, "1000.flac\ngone.flac\n1200.flac\n1400.flac");
  const actions = [
    { kind: "podcast", url: origin.url("/feed"), unplayed: true },
    { kind: "playlist", path, order: "sequential" },
  ];
  const station = await onAir();

  // An event that is prepared but never airs uses nothing up.
  const dropped = await schedule(
    station,
    inSeconds(300),
    ...actions.map((action) => ({ ...action, lead: 600 })),
  );
  await reaches(station, dropped, "ready");
  await station.api("DELETE", `/api/v1/alarms/${dropped}`);

  const first = inSeconds(3);
  await schedule(station, first, ...actions);
  await schedule(station, first + 1, ...actions);
  expect(await heardUpTo(station, 1200)).toEqual([400, 1000, 500, 1200]);
  await waitFor(async () => (await station.database.query("SELECT FROM bookmarks")).length === 4);

  expect(await station.stop()).toMatchObject([{ code: 0 }]);
  origin.routes["/feed"] = file(rss(items(2)));
  station.spawn("start");
  await station.ready();
  await schedule(station, inSeconds(1), ...actions);
  expect((await heardUpTo(station, 1400)).slice(4)).toEqual([600, 1400]);
});

test("two worker processes share one download, which goes on when its worker is killed", async () => {
  const show = await toneBytes(400);
  const { opened, open } = gate();
  const origin = await startOrigin({
    "/show": inTurn(file(show, { holdUntil: NEVER }), file(show, { holdUntil: opened })),
  });
  const station = await onAir({ DOWNLOAD_CONCURRENCY: 1 }, ["scheduler", "web"]);
  const action = { kind: "http", urls: [origin.url("/show")] };

  const doomed = station.spawn("worker --queues download");
  const alarms = [await schedule(station, inSeconds(300), action)];
  await waitFor(() => origin.requests().length === 1, { timeoutMs: 40_000 });
  station.spawn("worker --queues download");
  alarms.push(await schedule(station, inSeconds(301), action));
  await reaches(station, alarms[1] ?? 0, "preparing");
  expect(origin.requests()).toHaveLength(1);

  await doomed.kill();
  open();
  for (const alarmId of alarms) await reaches(station, alarmId, "ready");
  expect(origin.statuses()).toEqual([200, 206, 304]);
});
