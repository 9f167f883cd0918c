import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pino } from "pino";
import { expect, test } from "vitest";
import { EmbeddedServers } from "../../../src/cli/services/embedded-servers.js";
import { postgresPlan } from "../../../src/cli/services/postgres.js";
import { reachServers } from "../../../src/cli/services/reach-servers.js";
import { Server } from "../../../src/cli/services/server.js";
import { loadSettings } from "../../../src/shared/config/load-settings.js";
import { databaseAt, onCleanUp, tempDir } from "../../support/index.js";

const log = pino({ level: "silent" });
const never = new AbortController().signal;

function station(dir = join(tempDir(), "data")) {
  const { settings } = loadSettings({ RIGIRA_DATA_DIR: dir });
  return { dir, settings, postgres: new Server(postgresPlan(join(dir, "postgres"))) };
}

const answers = async (url) =>
  expect(await databaseAt(url).query("SELECT 1 AS one")).toEqual([{ one: 1 }]);

test("commands that begin together share one PostgreSQL, and the last one stops it", async () => {
  const { settings, postgres } = station();
  const [first, ...others] = await Promise.all(
    [1, 2, 3].map(() => reachServers(settings, "database", log)),
  );
  await Promise.all(others.map((other) => other.release()));
  await answers(first.settings.DATABASE_URL);
  await first.release();
  expect(postgres.pid()).toBeUndefined();
});

test("a command and a station may begin and end in either order", async () => {
  const { settings, postgres } = station();
  const early = await reachServers(settings, "database", log);
  const pid = postgres.pid();
  const servers = await EmbeddedServers.claim(settings, log);
  onCleanUp(() => postgres.stop());
  const url = await servers.startPostgres(never);
  await early.release();
  await answers(url);

  const late = await reachServers(settings, "database", log);
  await servers.close("stopped");
  await answers(late.settings.DATABASE_URL);
  expect(postgres.pid()).toBe(pid);
  await late.release();
  expect(postgres.pid()).toBeUndefined();
});

test("a role finds the running station's servers, and without one is told what to do", async () => {
  const { settings } = station();
  await expect(reachServers(settings, "both", log)).rejects.toThrow(
    "Run `rigira start` first, or set DATABASE_URL and REDIS_URL",
  );
  const servers = await EmbeddedServers.claim(settings, log);
  onCleanUp(() => servers.close("stopped"));
  const [DATABASE_URL, REDIS_URL] = await Promise.all([
    servers.startPostgres(never),
    servers.startRedis(never),
  ]);
  expect((await reachServers(settings, "both", log)).settings).toMatchObject({
    DATABASE_URL,
    REDIS_URL,
  });
});

test("a stale pid that another process now has is neither adopted nor signalled", async () => {
  const { dir, settings, postgres } = station();
  await (await reachServers(settings, "database", log)).release();
  writeFileSync(join(dir, "postgres.pid"), `${process.pid}\n`);
  writeFileSync(join(dir, "postgres/postmaster.pid"), `${process.pid}\n\n\n\n\n\n\nready\n`);
  expect(postgres.pid()).toBeUndefined();
  const reached = await reachServers(settings, "database", log);
  await answers(reached.settings.DATABASE_URL);
  await reached.release();
});

test("a cluster of another PostgreSQL version is refused, with the way out", async () => {
  const { dir, settings } = station();
  mkdirSync(join(dir, "postgres"), { recursive: true });
  writeFileSync(join(dir, "postgres/PG_VERSION"), "12\n");
  await expect(reachServers(settings, "database", log)).rejects.toThrow(
    /PostgreSQL 12.*rigira backup/,
  );
});

test("a data directory that cannot be made names the setting", async () => {
  const file = join(tempDir(), "file");
  writeFileSync(file, "");
  await expect(reachServers(station(join(file, "data")).settings, "database", log)).rejects.toThrow(
    /ENOTDIR.*RIGIRA_DATA_DIR/,
  );
});
