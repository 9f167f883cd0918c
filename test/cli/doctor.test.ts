import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { freePort, runCli, startStation, tempDir } from "../support/index.js";
import { addEvent, once, tones } from "../support/on-air.js";

test("doctor passes a sound set-up, and names each path and script that is wrong", async () => {
  const SCRIPTS_PATH = tempDir();
  writeFileSync(join(SCRIPTS_PATH, "plain"), "#!/bin/sh\n", { mode: 0o644 });
  const station = await startStation({
    settings: {
      SCRIPTS_PATH,
      TIMEZONE: "Europe/Rome",
      LOW_DISK_SPACE: "1MB",
      CONTINOUS_AUDIOSPEC: await tones([300, 60]),
    },
  });
  const sound = await station.run(["doctor"]);
  expect(
    sound.stdout
      .trim()
      .split("\n")
      .map((line) => /^\w+ +[^:]+/.exec(line)[0].replace(/ +/, " ")),
  ).toEqual(
    [
      "PostgreSQL",
      "MPD",
      "MPD and the spool",
      "Redis",
      "ffmpeg",
      "Disk space",
      "Time zone",
      "Roles",
      "Schedule",
    ].map((check) => `ok ${check}`),
  );
  expect(sound.code).toBe(0);

  await addEvent(station, once(Date.now() + 3_600_000), {
    kind: "script",
    name: "plain",
    fallback: { kind: "static", paths: ["/gone.mp3"] },
  });
  await station.redis.command("CONFIG", "SET", "maxmemory-policy", "allkeys-lru");

  const { stdout, code } = await station.run(["doctor"]);
  expect(stdout).toMatch(/error +Schedule: action 1: plain: it is not executable/);
  expect(stdout).toMatch(/error +Schedule: action 1: \/gone.mp3 does not exist\n +To mend it: /);
  expect(stdout).toMatch(/warning +Redis: its maxmemory-policy is allkeys-lru/);
  expect(code).toBe(1);
});

test("doctor goes on when every server is away, and shows no password", async () => {
  const port = await freePort();
  const settings = {
    DATABASE_URL: `postgresql://u:hunter2@127.0.0.1:${port}/d`,
    REDIS_URL: `redis://:hunter2@127.0.0.1:${port}`,
    MPD_HOST: "hunter2@127.0.0.1",
    MPD_PORT: port,
  };
  const { stdout, stderr, code } = await runCli(["doctor"], { settings });
  expect(
    stdout.match(/^error +\w+(?=: .*\n +To mend it)/gm).map((line) => line.split(/ +/)[1]),
  ).toEqual(["PostgreSQL", "MPD", "Redis"]);
  expect(stdout + stderr).not.toContain("hunter2");
  expect(code).toBe(1);
});

test("config prints what is in force and where it came from, without secrets", async () => {
  const settings = {
    DATABASE_URL: "postgresql://u:hunter2@db/d",
    MPD_HOST: "hunter2@/run/mpd/socket",
    WEBHOOK_SECRET: "hunter2",
    WEBHOOK_URLS: "https://hooks.example/hunter2",
    EMERGENCY_AUDIOSPEC: { kind: "http", urls: ["https://example.org/a"], password: "hunter2" },
  };
  const { stdout } = await runCli(["config"], { settings, env: { LARIGIRA_CACHING_TIME: "1m" } });
  expect(stdout).toContain("\nCACHING_TIME=60  # from LARIGIRA_CACHING_TIME\n");
  expect(stdout).toContain("\nMPD_HOST=***@/run/mpd/socket");
  expect(stdout).not.toContain("hunter2");
});

test("a filler or a filter that does not exist stops the start, and names the setting", async () => {
  const station = await startStation({ roles: [] });
  const start = async (settings) => (await station.run(["start"], { settings })).stderr;
  expect(await start({ CONTINOUS_AUDIOSPEC: { kind: "randomdir" } })).toContain(
    "bad setting CONTINOUS_AUDIOSPEC: paths: is required",
  );
  expect(await start({ EVENT_FILTERS: "maxwate" })).toMatch(
    /bad setting EVENT_FILTERS: .*"maxwate" is unknown/,
  );
});
