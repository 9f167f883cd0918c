import { chownSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  createDatabase,
  freePort,
  startPostgres,
  startRedis,
  startStation,
  tempDir,
  waitFor,
} from "../support/index.js";
import {
  addEvent,
  eventsHeard,
  occurrenceIn,
  once,
  stationOnAir,
  tones,
} from "../support/on-air.js";
import {
  certificate,
  file,
  inTurn,
  NEVER,
  startOrigin,
  toneBytes,
} from "../support/origin-server.js";

const processesOf = async (station) => (await station.api("GET", "/api/v1/system")).body.processes;

async function requirePasswordAndTls(postgres, cert, key) {
  await postgres.query("ALTER ROLE rigira PASSWORD 'p@ss'");
  await postgres.query("ALTER SYSTEM SET ssl = on");
  writeFileSync(join(postgres.dir, "pg_hba.conf"), "hostssl all all 127.0.0.1/32 scram-sha-256\n");
  const { uid, gid } = statSync(postgres.dir);
  for (const [from, name] of [
    [cert, "server.crt"],
    [key, "server.key"],
  ]) {
    writeFileSync(join(postgres.dir, name), readFileSync(from), { mode: 0o600 });
    chownSync(join(postgres.dir, name), uid, gid);
  }
  await postgres.restart();
  await expect(postgres.query("SELECT 1")).rejects.toThrow(/no encryption/);
}

test("roles work as separate processes, with passwords, TLS and the spool at another path", async () => {
  const { path: cert } = certificate();
  const key = cert.replace("cert.pem", "key.pem");
  const [tlsPort, dir] = [await freePort(), tempDir()];
  const tls = {
    "tls-port": tlsPort,
    "tls-cert-file": cert,
    "tls-key-file": key,
    "tls-auth-clients": "no",
  };
  const [redis, postgres] = await Promise.all([
    startRedis({ password: "p@ss/word", settings: tls }),
    startPostgres({ tcp: true }),
  ]);
  await requirePasswordAndTls(postgres, cert, key);
  const SPOOL_DIR = join(dir, "spool");
  mkdirSync(SPOOL_DIR);
  symlinkSync(SPOOL_DIR, join(dir, "mounted-elsewhere"));
  const settings = {
    SPOOL_DIR,
    DATABASE_URL: `postgresql://rigira:p%40ss@127.0.0.1:${postgres.port}/postgres?sslmode=verify-full&sslrootcert=${cert}`,
    REDIS_URL: `rediss://:p%40ss%2Fword@127.0.0.1:${tlsPort}`,
    CONTINOUS_AUDIOSPEC: await tones([300, 1]),
  };
  const station = await startStation({
    redis,
    database: postgres,
    settings,
    env: { NODE_EXTRA_CA_CERTS: cert },
    roles: ["scheduler", "player", "web"],
  });
  station.spawn("worker", { settings: { SPOOL_DIR: join(dir, "mounted-elsewhere") } });
  await station.pcm.waitForSound();

  await addEvent(station, once(Date.now() + 2000), await tones(1000));

  await station.pcm.waitForPitch(1000);
  const processes = await processesOf(station);
  expect(processes.map(({ roles }) => roles[0]).sort()).toEqual([
    "player",
    "scheduler",
    "web",
    "worker",
  ]);
  for (const { metrics_url, roles } of processes) {
    const metrics = await (await fetch(metrics_url)).text();
    expect(metrics).toMatch(/^rigira_lease_held\{role="player",holder=".+"\} 1$/m);
    expect(metrics).toMatch(/^rigira_queue_jobs\{queue="download",state="waiting"\} 0$/m);
    expect(metrics).toMatch(/^rigira_spool_bytes [1-9]/m);
    expect(metrics).toMatch(/^rigira_queued_ahead_seconds [1-9]/m);
    expect(metrics.includes("rigira_enqueue_lateness_seconds_count 1")).toBe(roles[0] === "player");
    expect((await fetch(metrics_url.replace("metrics", "readyz"))).status).toBe(200);
  }
});

test("a worker with another spool, zone or clock says so at start", async () => {
  const station = await stationOnAir({ seconds: 60 });
  const CLOCK_OFFSET_FILE = join(tempDir(), "offset");
  writeFileSync(CLOCK_OFFSET_FILE, "30000");
  const launcher = [
    process.execPath,
    "--import",
    new URL("../support/injected-clock.js", import.meta.url).href,
  ];

  const worker = station.spawn("worker --queues download", {
    launcher,
    env: { CLOCK_OFFSET_FILE },
    settings: { SPOOL_DIR: tempDir(), TIMEZONE: "Asia/Tokyo" },
  });

  await worker.waitForOutput(/is not the spool that the player uses/);
  await worker.waitForOutput(/the time zone here is Asia\/Tokyo, but the scheduler's is UTC/);
  await worker.waitForOutput(/the clock here is 30 s ahead of PostgreSQL's/);
  const reported = await waitFor(async () =>
    (await processesOf(station)).find(
      ({ pid, problems }) => pid === worker.pid && problems.length === 3,
    ),
  );
  expect(reported.queues).toEqual(["download"]);
  expect(reported.clock_skew).toBeCloseTo(30, 0);
});

test("a standby takes over from a clean stop, and a player frozen past its lease adds nothing", async () => {
  const action = await tones(1000);
  const station = await stationOnAir({ seconds: 60, roles: ["start"], settings: { FADE_SECS: 2 } });
  const first = station.spawn("player");
  await first.waitForOutput(/listening/);
  station.spawn("scheduler");
  station.spawn("worker");
  await station.processes[0].stop();
  const [lease] = await station.database.query(
    "SELECT holder, expires_at <= now() AS free FROM leases WHERE role = 'player'",
  );
  expect(lease.free || lease.holder.includes(`-${first.pid}-`)).toBe(true);
  await first.waitForOutput(/connected to MPD/);
  station.spawn("web");
  await station.spawn("player").waitForOutput(/listening/);
  await station.ready();
  const id = await addEvent(station, once(Date.now() + 4000, { timing: "hard" }), action);
  await waitFor(async () => Number((await station.mpd.status()).volume) < 95, "the fade");

  first.signal("SIGSTOP");
  await station.pcm.waitForPitch(1000, { ended: true });
  const { playlist } = await waitFor(
    async () =>
      (await station.mpd.queue()).every(({ file }) => file.includes("filler")) &&
      station.mpd.status(),
  );
  first.signal("SIGCONT");

  await first.waitForOutput(/another player has taken over/);
  expect(await station.mpd.status()).toMatchObject({
    volume: "100",
    playlist: expect.toSatisfy((version) => version - playlist < 4),
  });
  expect(eventsHeard(station)).toEqual([1000]);
  expect(first.stderr).not.toContain("queued alarm");
  expect((await occurrenceIn(station, id)).state).toBe("aired");
});

test.each(["SIGKILL", "SIGTERM"])(
  "another worker takes up the download of one that gets %s",
  async (signal) => {
    const audio = await toneBytes(1000);
    const origin = await startOrigin({
      "/show": inTurn(file(audio, { holdUntil: NEVER }), file(audio)),
    });
    const station = await stationOnAir({
      seconds: 1,
      roles: ["scheduler", "player", "web", "worker"],
    });
    const id = await addEvent(station, once(Date.now() + 2000), {
      kind: "http",
      urls: [origin.url("/show")],
    });
    await waitFor(() => origin.requests().length === 1);
    await station.spawn("worker").waitForOutput(/listening/);

    const { code } = await station.processes[3].stop(signal);

    expect(code).toBe(signal === "SIGTERM" ? 0 : null);
    expect(await occurrenceIn(station, id)).toMatchObject({ state: "aired", reason: null });
  },
);

test("stations share one Redis, one database and one spool without meeting", async () => {
  const [redis, database, SPOOL_DIR] = [
    await startRedis(),
    await createDatabase({ empty: true }),
    tempDir(),
  ];
  const stations = await Promise.all(
    ["north", "south"].map((schema) =>
      stationOnAir({
        seconds: 1,
        redis,
        settings: { SPOOL_DIR, DATABASE_URL: `${database.url}&schema=${schema}` },
      }),
    ),
  );

  const ids = await Promise.all(
    stations.map(async (station, index) =>
      addEvent(station, once(Date.now() + 3000), await tones([1000, 1300][index])),
    ),
  );

  expect(ids).toEqual([1, 1]);
  await Promise.all(
    stations.map((station, index) =>
      station.pcm.waitForPitch([1000, 1300][index], { ended: true }),
    ),
  );
  expect(stations.map(eventsHeard)).toEqual([[1000], [1300]]);
});
