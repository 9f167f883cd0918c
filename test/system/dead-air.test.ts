import { createHmac } from "node:crypto";
import { readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { startStation, tempDir, waitFor, writeTone } from "../support/index.js";
import {
  addEvent,
  occurrenceIn,
  occurrencesOf,
  openAlerts,
  stationOnAir,
  tones,
} from "../support/on-air.js";
import { startOrigin } from "../support/origin-server.js";

/** A webhook that fails its first request. */
async function webhook() {
  const received = [];
  const origin = await startOrigin({
    "/hook": async (request, response) => {
      const body = await text(request);
      const failed = origin.requests().length === 1;
      if (!failed) received.push({ ...JSON.parse(body), body, headers: request.headers });
      response.writeHead(failed ? 503 : 204).end();
    },
  });
  const alerts = (kind) =>
    received
      .filter(({ alert }) => alert?.kind === kind)
      .map(({ alert }) => alert.state)
      .sort();
  return { received, alerts, url: origin.url("/hook") };
}

test("when the filler dries up, the emergency audio plays, and after it the reserve", async () => {
  const emergency = tempDir();
  await writeTone(join(emergency, "a.flac"), { pitch: 2000, seconds: 0.7 });
  const station = await stationOnAir({
    seconds: 0.7,
    settings: { EMERGENCY_AUDIOSPEC: { kind: "static", paths: [join(emergency, "a.flac")] } },
  });
  const lastSource = async () =>
    (await station.api("GET", "/api/v1/history?order=desc&limit=1")).body.items[0].source;

  renameSync(station.music, `${station.music}-away`);
  await waitFor(async () => (await lastSource()) === "emergency", { explain: station.logs });
  const [alert] = await openAlerts(station);
  expect(`${alert.kind}: ${alert.message}`).toMatch(new RegExp(`^filler: .*${station.music}`));
  renameSync(join(emergency, "a.flac"), join(emergency, "b.flac"));
  await waitFor(async () => (await lastSource()) === "reserve", { explain: station.logs });
  renameSync(`${station.music}-away`, station.music);
  await station.api("POST", "/api/v1/refresh");
  await waitFor(async () => (await lastSource()) === "filler", {
    timeoutMs: 45_000,
    explain: station.logs,
  });

  expect(await openAlerts(station)).toEqual([]);
  expect(station.pcm.longestGapMs(), station.pcm.describe()).toBeLessThan(300);
});

test("an empty source is asked again ever more slowly, and noticed when it fills", async () => {
  const music = tempDir();
  const station = await startStation({
    settings: { CONTINOUS_AUDIOSPEC: { kind: "static", paths: [join(music, "a.flac")] } },
  });
  const requests = async () =>
    (
      await station.api("GET", "/queues/api/queues?activeQueue=filler&status=completed")
    ).body.queues.find(({ name }) => name === "filler").jobs;

  const jobs = await waitFor(async () => (await requests()).length >= 5 && requests(), {
    everyMs: 200,
  });
  const times = jobs.map(({ timestamp }) => timestamp).sort();
  expect(times[4] - times[0]).toBeGreaterThanOrEqual(250 + 500 + 1000 + 2000);

  await writeTone(join(music, "a.flac"), { pitch: 440 });
  await station.pcm.waitForPitch(440);
  expect(
    readdirSync(station.spoolDir).filter((name) => name.endsWith(".part")).length,
  ).toBeLessThanOrEqual(1);
});

test("each incident goes to the webhook once, signed and retried, and again when it is over", async () => {
  const [hook, dir] = [await webhook(), tempDir()];
  const settings = { WEBHOOK_URLS: hook.url, WEBHOOK_SECRET: "hush", LOW_DISK_SPACE: "900TB" };
  const station = await stationOnAir({ seconds: 1, settings });
  const start = Math.ceil(Date.now() / 1000) + 2;
  const id = await addEvent(
    station,
    { kind: "frequency", interval: 2, start },
    { kind: "static", paths: [join(dir, "late.flac")], lead: 0.5 },
  );
  await waitFor(async () => (await occurrencesOf(station, id))[1]?.state === "failed");
  await writeTone(join(dir, "late.flac"), { pitch: 1000, seconds: 0.3 });
  await waitFor(() => hook.alerts("event").length === 2);
  await station.api("DELETE", `/api/v1/alarms/${id}`);
  await waitFor(async () =>
    (await occurrencesOf(station, id)).every(({ state }) => state !== "queued"),
  );

  await station.mpd.kill();
  await waitFor(() => hook.alerts("dead_air").length === 1);
  await station.mpd.start();
  await waitFor(() => hook.alerts("dead_air").length === 2);

  expect(["low_disk", "event", "dead_air"].map(hook.alerts)).toEqual([
    ["raised"],
    ["raised", "recovered"],
    ["raised", "recovered"],
  ]);
  for (const { headers, body } of hook.received) {
    const expected = createHmac("sha256", "hush")
      .update(`${headers["x-rigira-timestamp"]}.${body}`)
      .digest("hex");
    expect(headers["x-rigira-signature"]).toBe(`sha256=${expected}`);
  }
  const metrics = (await station.api("GET", "/metrics")).body;
  expect(Number(/^rigira_dead_air_seconds_total (.*)/m.exec(metrics)[1])).toBeGreaterThan(3);
});

test("a song that MPD cannot play is passed over, and webhooks can carry what plays", async () => {
  const [hook, action] = [await webhook(), await tones(1000)];
  const station = await stationOnAir({
    seconds: 60,
    settings: { WEBHOOK_URLS: hook.url, WEBHOOK_NOW_PLAYING: true },
  });
  const id = await addEvent(station, { kind: "single", timestamp: Date.now() / 1000 + 2 }, action);
  await occurrenceIn(station, id, "queued");
  const { file } = (await station.mpd.queue())[1];
  renameSync(file, `${file}.gone`);

  await station.mpd.command("seekcur", 59.9);

  expect(await occurrenceIn(station, id)).toMatchObject({
    state: "failed",
    reason: expect.stringMatching(/MPD could not play it: (its file is gone|.*No such file)/),
  });
  await waitFor(() =>
    hook.received.some(
      ({ event, track }) => event === "track_started" && track.source === "filler",
    ),
  );
  expect(station.pcm.longestGapMs()).toBeLessThan(2000);
});

test("an MPD that stalls on an operator's URL is moved on", async () => {
  const origin = await startOrigin({ "/silent": () => {} });
  const station = await stationOnAir({ seconds: 60 });
  await station.mpd.command("addid", origin.url("/silent"), 1);
  const stalledMs = Date.now();

  await station.mpd.command("seekcur", 59.9);

  await waitFor(
    () =>
      station.pcm
        .segments()
        .some(({ pitch, startMs }) => pitch !== "silence" && startMs > stalledMs + 500),
    { explain: station.logs },
  );
  expect(station.logs()).toContain("it stalled");
});

test("when MPD pauses itself because its output failed, sound is back once the output is", async () => {
  const station = await stationOnAir({ seconds: 60 });
  await station.mpd.command("disableoutput", 0);
  await waitFor(async () => (await openAlerts(station)).some(({ kind }) => kind === "dead_air"), {
    explain: station.logs,
  });

  await station.mpd.command("enableoutput", 0);

  await station.pcm.waitForSound({ fromMs: Date.now() });
  await waitFor(async () => (await openAlerts(station)).length === 0, { explain: station.logs });
});
