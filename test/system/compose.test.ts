// No container engine is needed: Compose reads the file, and its commands run as plain processes.
import { execFile, spawn } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { parse } from "yaml";
import {
  apiClient,
  freePort,
  onCleanUp,
  runCli,
  spawnCli,
  startPostgres,
  tempDir,
  toneFolder,
  waitFor,
} from "../support/index.js";
import { tones } from "../support/on-air.js";

const ROOT = new URL("../..", import.meta.url).pathname;
const run = promisify(execFile);

async function composed(env) {
  const noEnvFile = join(tempDir(), "env");
  writeFileSync(noEnvFile, "");
  const options = { env: { PATH: process.env.PATH, ...env } };
  const { stdout } = await run(
    "docker-compose",
    ["--env-file", noEnvFile, "--file", join(ROOT, "docker-compose.yml"), "config"],
    options,
  );
  return parse(stdout).services;
}

const ENV = {
  POSTGRES_PASSWORD: "one",
  REDIS_PASSWORD: "two",
  TIMEZONE: "Europe/Rome",
  MUSIC_DIR: "/srv/music",
};

test("the file has no default password, no root user, and a health check for each service", async () => {
  for (const name of ["POSTGRES_PASSWORD", "REDIS_PASSWORD"])
    await expect(composed({ ...ENV, [name]: "" })).rejects.toThrow("set it in .env");
  const services = await composed(ENV);
  expect(Object.keys(services).sort()).toEqual([
    "mpd",
    "player",
    "postgres",
    "redis",
    "scheduler",
    "web",
    "worker",
  ]);
  for (const service of Object.values(services)) {
    expect(service).toMatchObject({
      user: expect.stringMatching(/^(node|postgres|redis)$/),
      healthcheck: { test: expect.any(Array) },
    });
  }
  expect([services.worker.ports, services.worker.container_name]).toEqual([undefined, undefined]);
});

test("its commands and settings put a station on air, with two workers", async () => {
  const services = await composed(ENV);
  const [dir, music, postgres] = [
    tempDir(),
    await toneFolder([300, 340], { seconds: 1 }),
    await startPostgres({ tcp: true }),
  ];
  await postgres.query("CREATE DATABASE rigira");
  await postgres.query("ALTER ROLE rigira PASSWORD 'one'");
  writeFileSync(join(postgres.dir, "pg_hba.conf"), "host all all 127.0.0.1/32 scram-sha-256\n");
  await postgres.restart();
  const [redisPort, webPort, streamPort] = [await freePort(), await freePort(), await freePort()];
  const places = {
    "postgres:5432": `127.0.0.1:${postgres.port}`,
    "redis:6379": `127.0.0.1:${redisPort}`,
    5000: webPort,
    8000: streamPort,
    "/music": music,
    "/uploads": dir,
    "/spool": `${dir}/spool`,
    "/run/mpd": dir,
    "/var/lib/rigira-mpd": dir,
    "0.0.0.0": "127.0.0.1",
    "/etc/rigira-mpd.conf": `${dir}/mpd.conf`,
    "/usr/local/lib/healthcheck.mjs": join(ROOT, "deploy/healthcheck.js"),
  };
  const here = (text, metricsPort = 0) =>
    String(text).replace(
      new RegExp([...Object.keys(places), 9464].join("|"), "g"),
      (found) => places[found] ?? metricsPort,
    );
  mkdirSync(`${dir}/spool`);
  writeFileSync(
    `${dir}/mpd.conf`,
    here(readFileSync(join(ROOT, "deploy/mpd.conf"), "utf8")).replace(
      "encoder",
      'bind_to_address "127.0.0.1"\nencoder',
    ),
  );
  for (const [command, ...args] of [
    [...services.redis.command, "--bind", "127.0.0.1", "--port", redisPort],
    services.mpd.entrypoint.map((arg) => here(arg)),
  ]) {
    const server = spawn(command, args.map(String), { cwd: dir, stdio: "ignore" });
    onCleanUp(() => server.kill("SIGKILL"));
  }
  const envOf = (name, metricsPort) => ({
    RIGIRA_HTTP_PORT: String(webPort),
    ...Object.fromEntries(
      Object.entries(services[name].environment).map(([key, value]) => [
        key,
        here(value, metricsPort),
      ]),
    ),
  });
  const token = (
    await runCli(["token", "add", "first", "--role", "admin"], { env: envOf("web", 0) })
  ).stdout.trim();

  const checks = [services.mpd.healthcheck.test.map((arg) => here(arg))];
  const roles = [];
  for (const name of ["scheduler", "player", "worker", "worker", "web"]) {
    const metricsPort = await freePort();
    roles.push(spawnCli(services[name].command, { env: envOf(name, metricsPort) }));
    checks.push(services[name].healthcheck.test.map((arg) => here(arg, metricsPort)));
  }
  const explain = () => roles.map(({ stderr }) => stderr).join("");
  for (const [, , ...args] of checks)
    await waitFor(() => run(process.execPath, args), { timeoutMs: 60_000, everyMs: 500, explain });

  const api = (method, path, body?) =>
    apiClient(`http://127.0.0.1:${webPort}/api/v1`)(method, path, body, {
      authorization: `Bearer ${token}`,
    });
  const { id } = (await api("POST", "/play", { spec: await tones(1000) })).body;
  await waitFor(async () => (await api("GET", `/occurrences/${id}`)).body.state === "aired", {
    explain,
  });
  const stream = await fetch(`http://127.0.0.1:${streamPort}/`);
  expect(stream.headers.get("content-type")).toBe("audio/mpeg");
  await stream.body.cancel();
  expect(explain()).not.toMatch(/is not a setting/);

  const metrics = (
    await apiClient(`http://127.0.0.1:${webPort}`)("GET", "/metrics", undefined, {
      authorization: `Bearer ${token}`,
    })
  ).body;
  const rules = parse(readFileSync(join(ROOT, "deploy/prometheus-rules.yml"), "utf8")).groups[0]
    .rules;
  for (const { expr } of rules)
    expect(metrics).toContain(`# TYPE ${/rigira_\w+/.exec(expr)[0].replace(/_bucket$/, "")} `);
});
