import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { ROOT } from "../../scripts/setup/run.js";
import { isAlive } from "../../src/cli/services/server.js";
import {
  CliProcess,
  startMopidy,
  startMpd,
  startPostgres,
  startRedis,
  toneFile,
  waitFor,
} from "./index.js";

test("tones are heard in order, with their pitch, length and level", async () => {
  const mpd = await startMpd();
  const tones = [
    { pitch: 220, format: "flac", levelDb: -15 },
    { pitch: 660, format: "mp3", levelDb: -30 },
    { pitch: 3000, format: "ogg", levelDb: -10 },
  ];
  for (const tone of tones) await mpd.command("add", await toneFile({ ...tone, seconds: 1 }));
  const askedMs = Date.now();
  await mpd.command("play");
  const last = await mpd.pcm.waitForPitch(3000, { ended: true });

  expect(mpd.pcm.pitches()).toEqual([220, 660, 3000]);
  expect(mpd.pcm.longestGapMs({ toMs: last.endMs })).toBeLessThan(100);
  expect(mpd.pcm.segments()[0]?.startMs).toBeGreaterThanOrEqual(askedMs - 2);
  for (const { pitch, levelDb } of tones) {
    const { startMs = 0, endMs = 0, levelDb: heardDb = 0 } = mpd.pcm.heard(pitch)[0] ?? {};
    expect(Math.abs(endMs - startMs - 1000)).toBeLessThan(100);
    expect(Math.abs(heardDb - levelDb)).toBeLessThan(1);
  }
});

test("silence in a file, and a player that is down, are both gaps", async () => {
  const mpd = await startMpd({ stateFile: true, tcp: true, password: "secret" });
  await mpd.command("add", await toneFile({ pitch: 440, seconds: 0.5, silenceAfter: 0.4 }));
  await mpd.command("add", await toneFile({ pitch: 880, seconds: 20 }));
  await mpd.command("play");
  await mpd.pcm.waitForPitch(880);
  expect(mpd.pcm.longestGapMs()).toBeCloseTo(400, -2);

  await mpd.stop();
  await waitFor(() => mpd.pcm.longestGapMs() > 600);
  const restartedMs = Date.now();
  await mpd.start();
  await mpd.pcm.waitForPitch(880, { fromMs: restartedMs });
  expect(mpd.pcm.pitches()).toEqual([440, 880, 880]);
});

test("Mopidy is heard too", async () => {
  const mopidy = await startMopidy();
  await mopidy.command("add", `file://${await toneFile({ pitch: 500, seconds: 1 })}`);
  await mopidy.command("play");
  await mopidy.pcm.waitForPitch(500, { ended: true });
  expect(mopidy.pcm.pitches()).toEqual([500]);
});

test("after a kill PostgreSQL has its rows, and Redis has nothing", async () => {
  const [postgres, redis] = await Promise.all([startPostgres({ tcp: true }), startRedis()]);
  await postgres.query("INSERT INTO actions (spec) VALUES ('{}')");
  await redis.command("SET", "key", "value");
  for (const server of [postgres, redis]) {
    server.freeze();
    server.thaw();
    await server.kill();
    await server.start();
  }
  expect(await postgres.query("SELECT id FROM actions")).toEqual([{ id: 1 }]);
  expect(await redis.command("GET", "key")).toBeNull();
});

test("a script that is killed leaves no server and no folder behind", async () => {
  const program = `
    import { startMpd, startPostgres, startRedis } from "./test/support/index.ts";
    const servers = await Promise.all([startMpd(), startPostgres(), startRedis()]);
    console.log(JSON.stringify([process.env.TEST_RUN_DIR, ...servers.map((server) => server.pid())]));
    setInterval(() => {}, 1000);`;
  const args = ["--import", "tsx", "--input-type=module", "-e", program];
  const script = new CliProcess(
    spawn(process.execPath, args, { cwd: ROOT, env: { PATH: process.env.PATH } }),
  );
  const [dir, ...pids] = JSON.parse((await script.waitForOutput(/^\[.*\]$/m, 60_000))[0]);
  expect(pids.map(isAlive)).toEqual([true, true, true]);
  await script.kill();
  await waitFor(() => !pids.some(isAlive) && !existsSync(dir));
});
