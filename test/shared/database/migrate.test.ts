import { expect, test } from "vitest";
import { migrate, readMigrations, withConnection } from "../../../src/shared/database/migrate.js";
import { createDatabase, databaseAt, tempDir, waitFor } from "../../support/index.js";

const LEDGER = "SELECT migration_name AS name FROM _prisma_migrations ORDER BY 1";
const names = readMigrations().map(({ name }) => ({ name }));

test("processes that start at once apply each migration once", async () => {
  const url = `${(await createDatabase({ empty: true })).url}&schema=radio`;
  await Promise.all(Array.from({ length: 6 }, () => migrate(url)));
  expect(await databaseAt(url).query(LEDGER)).toEqual(names);
});

test("stations in two schemas of one database do not meet", async () => {
  const database = await createDatabase({ empty: true });
  const [one, two] = ["one", "Radio%20%222%22"].map((name) =>
    databaseAt(`${database.url}&schema=${name}`),
  );
  await Promise.all([migrate(one.url), migrate(two.url)]);
  await one.query("INSERT INTO actions (spec) VALUES ('{}')");
  expect(await two.query("SELECT id FROM actions")).toEqual([]);
  expect(
    await database.query("SELECT schemaname FROM pg_tables WHERE tablename = 'alarms' ORDER BY 1"),
  ).toEqual([{ schemaname: 'Radio "2"' }, { schemaname: "one" }]);
});

test("a database that a newer program has migrated is refused", async () => {
  const { url } = await createDatabase();
  await migrate(url, [...readMigrations(), { name: "99990101000000_future", sql: "SELECT 1" }]);
  await expect(migrate(url)).rejects.toThrow(/newer than this Rigira.*99990101000000_future/);
});

test("a migration that fails undoes the ones before it", async () => {
  const { url, query } = await createDatabase({ empty: true });
  const broken = { name: "99990101000000_broken", sql: "SELECT 1 / 0" };
  await expect(migrate(url, [...readMigrations(), broken])).rejects.toThrow(
    /_broken failed.*division by zero/,
  );
  expect(await query("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
});

test("a user who may not create tables is told what to grant", async () => {
  const { url, query } = await createDatabase({ empty: true });
  await query("CREATE ROLE guest LOGIN");
  await expect(migrate(url.replace("rigira@", "guest@"))).rejects.toThrow(/owner of the database/);
});

test("a server that is not there is named as the cause", async () => {
  await expect(migrate(`postgresql://rigira@localhost/x?host=${tempDir()}`)).rejects.toThrow(
    /cannot reach PostgreSQL: .*ENOENT/,
  );
});

test("a new occurrence and a change of its state are announced, and other changes are not", async () => {
  const url = `${(await createDatabase({ empty: true })).url}&schema=radio`;
  await migrate(url);
  await withConnection(url, async (client) => {
    const heard = [];
    client.on("notification", ({ payload }) => heard.push(JSON.parse(payload)));
    await client.query("LISTEN rigira_radio");
    await client.query(
      "INSERT INTO occurrences (alarm_id, at, rules) VALUES (7, '2030-01-01T00:00:00.123Z', '{}')",
    );
    await client.query("UPDATE occurrences SET nick = 'News'");
    await client.query("UPDATE occurrences SET state = 'failed', reason = repeat('é', 9000)");
    await waitFor(() => heard.at(-1)?.state === "failed");
    const occurrence = {
      type: "occurrence",
      id: 1,
      alarmId: 7,
      revision: 0,
      atMs: 1_893_456_000_123,
    };
    expect(heard).toEqual([
      { ...occurrence, state: "planned", reason: null },
      { ...occurrence, state: "failed", reason: "é".repeat(1000) },
    ]);
  });
});
