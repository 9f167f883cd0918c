import { execFile, spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { isAlive } from "../../src/cli/services/server.js";
import { shortPath } from "../../src/cli/services/short-path.js";
import {
  apiClient,
  CliProcess,
  freePort,
  mpdClient,
  onCleanUp,
  Pcm,
  runCli,
  spawnCli,
  startMpd,
  tempDir,
  toneFolder,
  waitFor,
} from "../support/index.js";
import { processesIn } from "../support/reaper.js";

const SERVERS = ["postgres", "redis", "mpd"];

/** A data directory whose private MPD also plays to a fifo. */
async function embeddedStation(name = "data") {
  const dir = join(tempDir(), name);
  mkdirSync(join(dir, "mpd"), { recursive: true, mode: 0o700 });
  const fifo = join(tempDir(), "pcm");
  const pcm = await Pcm.listen(fifo);
  writeFileSync(
    join(dir, "mpd/local.conf"),
    `audio_output {\ntype "fifo"\nname "pcm"\npath "${fifo}"\nformat "44100:16:1"\nmixer_type "software"\n}\n`,
  );
  const settings = {
    DATA_DIR: dir,
    SPOOL_DIR: tempDir(),
    HTTP_PORT: await freePort(),
    STREAM_PORT: await freePort(),
  };
  const pidOf = (server) => Number(readFileSync(join(dir, `${server}.pid`), "utf8"));
  return {
    dir,
    pcm,
    settings,
    pidOf,
    api: apiClient(`http://127.0.0.1:${settings.HTTP_PORT}`),
    mpd: mpdClient({ path: join(shortPath(join(dir, "mpd")), "socket") }),
    async start(args, more = {}) {
      const running = spawnCli(["start", ...args], {
        ...more,
        settings: { ...settings, ...more.settings },
      });
      await running.waitForOutput(/Rigira is running/, 60_000);
      return running;
    },
  };
}

const music = () => toneFolder([300, 400, 500], { seconds: 20 });
const NEWS = { alarm: { kind: "cron", cron_format: "0 0 1 1 *", nick: "News" }, actions: [] };
const nicks = async (api) =>
  (await api("GET", "/api/v1/alarms")).body.items.map(({ nick }) => nick);

test("--music plays the folder to the stream, in a data directory of any name, and Ctrl-C stops it all", async () => {
  const { dir, pcm, settings, start } = await embeddedStation(
    `a "long" #1 é@%20?/${"x".repeat(120)}`,
  );
  const running = await start(["--music", await music()]);
  expect(running.stdout).toContain(`http://127.0.0.1:${settings.HTTP_PORT}`);
  expect([300, 400, 500]).toContain((await pcm.waitForSound()).pitch);

  const url = /Stream +(\S+)/.exec(running.stdout)[1];
  const listen = ["-nostdin", "-i", url, "-t", "2", "-af", "volumedetect", "-f", "null", "-"];
  const { stderr } = await promisify(execFile)("ffmpeg", listen, {
    env: { PATH: process.env.PATH },
  });
  expect(Number(/mean_volume: (\S+)/.exec(stderr)[1])).toBeGreaterThan(-30);

  expect((await running.stop("SIGINT")).code).toBe(0);
  expect(processesIn(dir)).toEqual([]);
});

test("after kill -9 the music plays on, and the next start adopts the servers", async () => {
  const { dir, pcm, settings, start, pidOf, api } = await embeddedStation();
  const args = ["--music", await music()];
  const first = await start(args);
  await pcm.waitForSound();
  await api("POST", "/api/v1/events", NEWS);
  const pids = SERVERS.map(pidOf);

  const refused = await runCli(["start", ...args], { settings });
  expect(refused.stderr).toContain(`already running in ${dir} as process ${first.pid}`);
  expect(refused.code).toBe(1);

  await first.kill();
  expect((await runCli(["backup", "copy"], { settings })).code).toBe(0);
  const second = await start(args);
  expect(SERVERS.map(pidOf)).toEqual(pids);
  expect(await nicks(api)).toEqual(["News"]);
  await pcm.waitForSound({ fromMs: Date.now() });
  expect(pcm.longestGapMs()).toBeLessThan(300);

  await second.stop();
  expect(processesIn(dir)).toEqual([]);
});

test("a server that dies, and an MPD that hangs, are restarted", async () => {
  const { pcm, start, pidOf, api } = await embeddedStation();
  const running = await start(["--music", await music()]);
  await pcm.waitForSound();
  await api("POST", "/api/v1/events", NEWS);

  async function replacedAfter(signal, server) {
    const pid = pidOf(server);
    process.kill(pid, signal);
    await waitFor(() => pidOf(server) && pidOf(server) !== pid, {
      timeoutMs: 40_000,
      explain: () => running.stderr,
    });
    expect(isAlive(pid)).toBe(false);
  }
  await Promise.all(SERVERS.map((server) => replacedAfter("SIGKILL", server)));
  await pcm.waitForSound({ fromMs: Date.now() });
  await waitFor(async () => (await api("GET", "/readyz")).status === 200);
  expect(await waitFor(() => nicks(api))).toEqual(["News"]);

  await replacedAfter("SIGSTOP", "mpd");
  await pcm.waitForSound({ fromMs: Date.now() });
  expect(running.stderr).toContain("MPD stopped answering");
});

test("an MPD left playing another folder is replaced, not adopted", async () => {
  const { pcm, start } = await embeddedStation();
  const first = await start(["--music", await music()]);
  await pcm.waitForSound();
  await first.kill();
  await start(["--music", await toneFolder([900], { seconds: 5 })]);
  await pcm.waitForPitch(900);
});

test("the demo airs its jingle, is seeded once, and leaves a real station only what was edited", async () => {
  const { start, api, mpd, pcm } = await embeddedStation();
  const first = await start(["--demo"]);
  await waitFor(async () => (await mpd.command("currentsong")).Album === "Rigira Demo");
  await waitFor(async () => /jingle/.test((await mpd.command("currentsong")).Title), {
    timeoutMs: 60_000,
    everyMs: 200,
    explain: () => first.stderr,
  });
  expect(pcm.levelDb()).toBeGreaterThan(-30);
  await api("PATCH", "/api/v1/alarms/2", { nick: "My pips" });
  await first.stop();

  const second = await start(["--demo"]);
  expect(await nicks(api)).toEqual(["Jingle", "My pips", "Evening session"]);
  expect(second.stderr).not.toContain("making the demo's audio");
  await second.stop();

  await start(["--music", await music()]);
  expect(await nicks(api)).toEqual(["My pips"]);
}, 150_000);

test("a backup of a running station restores into a new one, but not under a running one", async () => {
  const { settings, start, api } = await embeddedStation();
  const mpd = await startMpd();
  const running = await start([], { settings: mpd.settings });
  await api("POST", "/api/v1/events", NEWS);
  const file = join(tempDir(), "station.backup");
  expect((await runCli(["backup", file], { settings })).stdout).toMatch(/^Wrote \d+ records/);
  expect((await runCli(["restore", file, "--force"], { settings })).stderr).toContain(
    "Stop it, then restore",
  );
  await running.stop();
  expect((await runCli(["restore", file], { settings })).stderr).toContain("--force");
  expect(await runCli(["restore", file, "--force"], { settings })).toMatchObject({ code: 0 });

  const next = await embeddedStation();
  expect(await runCli(["restore", file], { settings: next.settings })).toMatchObject({ code: 0 });
  expect(processesIn(next.dir)).toEqual([]);
  await next.start([], { settings: mpd.settings });
  expect(await nicks(next.api)).toEqual(["News"]);
});

test("a stream port that is taken is named, and nothing is left running", async () => {
  const { dir, settings } = await embeddedStation();
  const other = createServer().listen(settings.STREAM_PORT, "127.0.0.1");
  onCleanUp(() => other.close());
  const { code, stderr } = await runCli(["start", "--music", tempDir()], { settings });
  expect(stderr).toMatch(/it is in use. Set RIGIRA_STREAM_PORT/);
  expect(code).toBe(1);
  expect(processesIn(dir)).toEqual([]);
});

test("a missing music folder or program is refused before anything is made", async () => {
  const settings = { DATA_DIR: join(tempDir(), "data") };
  const noFolder = await runCli(["start", "--music", "nowhere"], { settings });
  expect(noFolder).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/music folder .*nowhere: ENOENT/),
  });
  const noPrograms = await runCli(["start", "--demo"], { settings, env: { PATH: tempDir() } });
  expect(noPrograms.stderr).toContain("mpd, redis-server, ffmpeg are not installed");
  expect(existsSync(settings.DATA_DIR)).toBe(false);
});

test.skipIf(!existsSync("/usr/bin/systemd-notify"))(
  "systemd hears when it is ready and when it stops",
  async () => {
    // Node has no unix datagram sockets. Python is there because Mopidy is.
    const socket = join(tempDir(), "notify");
    const program = `import socket, sys
s = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
s.bind(sys.argv[1])
print("listening", flush=True)
while True: print(s.recv(999).decode(), flush=True)`;
    const systemd = new CliProcess(
      spawn("/usr/bin/python3", ["-c", program, socket], { cwd: tempDir() }),
    );
    await systemd.waitForOutput(/listening/);
    const { start } = await embeddedStation();
    const running = await start(["--music", await music()], { env: { NOTIFY_SOCKET: socket } });
    await systemd.waitForOutput(/READY=1/);
    await running.stop();
    await systemd.waitForOutput(/STOPPING=1/);
  },
);
