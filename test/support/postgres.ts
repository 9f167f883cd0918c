import { randomUUID } from "node:crypto";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { QueryResultRow } from "pg";
import { waitForLock } from "../../src/cli/services/file-lock.js";
import { postgresPlan, postgresUrl } from "../../src/cli/services/postgres.js";
import { migrate, withConnection } from "../../src/shared/database/migrate.js";
import { onCleanUp } from "./clean-up.js";
import { freePort } from "./free-port.js";
import { runDir, tempDir } from "./temp-dir.js";
import { TestServer } from "./test-server.js";

export interface TestDatabase {
  url: string;
  /** Runs SQL on a connection of its own, and gives the rows. */
  query<Row extends QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]>;
}

const TEMPLATE = "migrated";

export function databaseAt(url: string): TestDatabase {
  return {
    url,
    query: (sql, values) =>
      withConnection(url, async (client) => (await client.query(sql, values)).rows),
  };
}

async function withLock<T>(file: string, work: () => Promise<T>): Promise<T> {
  const lock = await waitForLock(file);
  try {
    return await work();
  } finally {
    lock.release();
  }
}

/** The run's one server, started by whichever test first needs it. */
async function sharedServer(): Promise<string> {
  const dir = join(runDir(), "postgres");
  const ready = `${dir}.ready`;
  if (existsSync(ready)) return dir;
  await withLock(`${dir}.gate`, async () => {
    if (existsSync(ready)) return;
    await new TestServer(postgresPlan(dir, { fsync: "off", max_connections: 300 })).start();
    await databaseAt(postgresUrl(dir)).query(`CREATE DATABASE ${TEMPLATE}`);
    writeFileSync(ready, "");
  });
  return dir;
}

async function template(dir: string): Promise<string> {
  const ready = `${dir}.migrated`;
  await withLock(`${dir}.gate`, async () => {
    if (!existsSync(ready)) await migrate(postgresUrl(dir, TEMPLATE));
    writeFileSync(ready, "");
  });
  return TEMPLATE;
}

/** A database of its own on the shared server: migrated, or with `empty` not even that. */
export async function createDatabase({ empty = false } = {}): Promise<TestDatabase> {
  const dir = await sharedServer();
  const admin = databaseAt(postgresUrl(dir));
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await admin.query(
    `CREATE DATABASE ${name} TEMPLATE ${empty ? "template0" : await template(dir)}`,
  );
  onCleanUp(() => admin.query(`DROP DATABASE ${name} WITH (FORCE)`));
  return databaseAt(postgresUrl(dir, name));
}

export interface PostgresOptions {
  /** Also listen on TCP, and make `url` use it. */
  tcp?: boolean;
  /** Further server settings. */
  settings?: Record<string, string | number>;
}

export type TestPostgres = TestServer & TestDatabase & { dir: string; port: number };

/** A migrated server of its own, for a test that stops or kills it. */
export async function startPostgres({
  tcp,
  settings,
}: PostgresOptions = {}): Promise<TestPostgres> {
  const dir = join(tempDir(), "postgres");
  const port = tcp ? await freePort() : 5432;
  const listen = { port, listen_addresses: tcp ? "127.0.0.1" : "" };
  const server = new TestServer(postgresPlan(dir, { fsync: "off", ...listen, ...settings }));
  await server.start();
  await migrate(postgresUrl(dir, "postgres", port));
  const url = tcp ? `postgresql://rigira@127.0.0.1:${port}/postgres` : postgresUrl(dir);
  return Object.assign(server, databaseAt(url), { dir, port });
}
