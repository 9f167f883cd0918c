import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { schemaDiff } from "../../../scripts/schema-diff.js";
import { checkBackupFile } from "../../../src/cli/services/backup/backup-file.js";
import { dumpDatabase } from "../../../src/cli/services/backup/dump.js";
import { loadDatabase } from "../../../src/cli/services/backup/load.js";
import { migrate, readMigrations, withConnection } from "../../../src/shared/database/migrate.js";
import { createDatabase, databaseAt, tempDir, waitFor } from "../../support/index.js";

const DATA = String.raw`
  INSERT INTO alarms (spec, action_ids, next_ring_at)
    VALUES ('{"nick": "Tab\t\"é\" 🎙\n\u2028", "big": 12345678901234567890.5}', '{3,1}', '2030-01-01T00:00:00.123Z'),
           ('{}', '{}', NULL), ('{"nick": "deleted"}', '{}', NULL);
  DELETE FROM alarms WHERE id = 3;
  INSERT INTO occurrences (at, rules, state) VALUES ('2030-01-01Z', '{}', 'aired');
  INSERT INTO preparations (occurrence_id, position, spec, queue, problems)
    VALUES (1, 0, '{}', 'audiogen', ARRAY['a,b', 'NULL', 'c\"d', '']);
  INSERT INTO station_values VALUES ('nothing', 'null');
  INSERT INTO airings (id, started_at, played_seconds, origin, source)
    SELECT gen_random_uuid(), now(), n / 7.0, repeat('x', 200), 'filler' FROM generate_series(1, 3000) n`;

async function contents({ query }) {
  const tables = await query(
    "SELECT tablename FROM pg_tables WHERE schemaname = current_schema() AND tablename !~ '^_prisma'",
  );
  const all = {};
  for (const { tablename } of tables)
    all[tablename] = await query(`SELECT t::text FROM ${tablename} t ORDER BY 1`);
  return all;
}

async function backedUp() {
  const database = await createDatabase();
  await database.query(DATA);
  const file = join(tempDir(), "station.backup");
  await dumpDatabase(database.url, file);
  return { database, file };
}

const restore = async (url, file, options = {}) =>
  loadDatabase(url, { file, header: await checkBackupFile(file) }, options);

const later = (sql) => [...readMigrations(), { name: "99990101000000_later", sql }];
const NEW_ALARM = "INSERT INTO alarms (spec) VALUES ('{}') RETURNING id";

test("every value and the next ids come back, in another schema too", async () => {
  const { database, file } = await backedUp();
  const target = databaseAt(`${(await createDatabase({ empty: true })).url}&schema=other`);
  await restore(target.url, file);
  expect(await contents(target)).toEqual(await contents(database));
  expect(await target.query(NEW_ALARM)).toEqual([{ id: 4 }]);
  expect(statSync(file).mode & 0o777).toBe(0o600);
});

test("the backup covers every table that the migrations make", async () => {
  const { database, file } = await backedUp();
  const tables = [...String(gunzipSync(readFileSync(file))).matchAll(/^\{"table":"(\w+)"/gm)].map(
    ([, name]) => name,
  );
  expect([...tables, "leases", "heartbeats"].sort()).toEqual(
    Object.keys(await contents(database)).sort(),
  );
});

test("stored data is replaced only with force, and no id is given out twice", async () => {
  const { database, file } = await backedUp();
  const before = await contents(database);
  await database.query(NEW_ALARM);
  await expect(restore(database.url, file)).rejects.toThrow("--force");
  await restore(database.url, file, { force: true });
  expect(await contents(database)).toEqual(before);
  expect(await database.query(NEW_ALARM)).toEqual([{ id: 5 }]);
  expect(await schemaDiff(database.url)).toBe("");
  expect(await database.query("SELECT tgname FROM pg_trigger WHERE tgenabled = 'D'")).toEqual([]);
});

test("a backup shows one instant, whatever is written while it runs", async () => {
  const { database, file } = await backedUp();
  const before = await contents(database);
  await withConnection(database.url, async (writer) => {
    await writer.query("BEGIN; LOCK TABLE occurrences");
    const dumping = dumpDatabase(database.url, file);
    await waitFor(
      async () =>
        (
          await database.query(
            "SELECT FROM pg_locks WHERE NOT granted AND relation = 'occurrences'::regclass",
          )
        ).length,
    );
    await writer.query("DELETE FROM alarms; DELETE FROM occurrences; COMMIT");
    await dumping;
  });
  await restore(database.url, file, { force: true });
  expect(await contents(database)).toEqual(before);
});

test("an older backup goes through the migrations that came after it", async () => {
  const { file } = await backedUp();
  const known = later(
    `ALTER TABLE alarms RENAME spec TO timespec; CREATE TABLE sponsors AS SELECT id FROM alarms`,
  );
  const target = await createDatabase();
  await migrate(target.url, known);
  await restore(target.url, file, { known });
  expect(await target.query("SELECT id FROM sponsors ORDER BY id")).toEqual([{ id: 1 }, { id: 2 }]);
  expect(await target.query("SELECT timespec FROM alarms WHERE id = 2")).toEqual([
    { timespec: {} },
  ]);
});

test("a backup from a newer Rigira is refused", async () => {
  const { database, file } = await backedUp();
  await migrate(database.url, later("SELECT 1"));
  await dumpDatabase(database.url, file, { known: later("SELECT 1") });
  await expect(restore((await createDatabase()).url, file)).rejects.toThrow(
    "written by a newer Rigira",
  );
});

test("another program's table is neither backed up nor dropped", async () => {
  const { database, file } = await backedUp();
  await database.query("CREATE TABLE listeners AS SELECT 'Ada' AS name");
  await dumpDatabase(database.url, file);
  await restore(database.url, file, { force: true });
  expect(String(gunzipSync(readFileSync(file)))).not.toContain("listeners");
  expect(await database.query("SELECT name FROM listeners")).toEqual([{ name: "Ada" }]);
});

test("a database that a station is using is not restored, even with force", async () => {
  const { database, file } = await backedUp();
  await database.query(
    "INSERT INTO leases VALUES ('player', 'studio', 1, now() + interval '1 hour')",
  );
  await expect(restore(database.url, file, { force: true })).rejects.toThrow(
    "a station is running",
  );
});

const edited = (change) => (bytes) => gzipSync(change(String(gunzipSync(bytes))));

test.each([
  ["cut short", (bytes) => bytes.subarray(0, -5), /damaged/],
  [
    "with a flipped bit",
    (bytes) => bytes.map((byte, i) => (i === 20_000 ? byte ^ 1 : byte)),
    /damaged/,
  ],
  ["that is empty", () => "", /damaged/],
  ["that is no backup", () => '{"alarms": {}}', /not a file that `rigira backup` wrote/],
  ["without its end mark", edited((text) => text.replace(/\{"rows".*\n$/, "")), /ends too soon/],
  ["without one of its rows", edited((text) => text.replace(/^\[.*\n/m, "")), /rows are missing/],
  ["with an unknown column", edited((text) => text.replace('"cuts_in"', '"x"')), /column alarms.x/],
  ["with a bad value", edited((text) => text.replace('"aired"', '"x"')), /refused the backup/],
])("a file %s changes nothing", async (_, damage, message) => {
  const { database, file } = await backedUp();
  await database.query(NEW_ALARM);
  const before = await contents(database);
  writeFileSync(file, damage(readFileSync(file)));
  await expect(restore(database.url, file, { force: true })).rejects.toThrow(message);
  expect(await contents(database)).toEqual(before);
});

test("a backup that fails leaves the earlier file as it was", async () => {
  const { database, file } = await backedUp();
  const earlier = readFileSync(file);
  await expect(dumpDatabase(database.url, file, { signal: AbortSignal.abort() })).rejects.toThrow();
  await expect(dumpDatabase(database.url, join(file, "x"))).rejects.toThrow(
    /cannot write .*ENOTDIR/,
  );
  await expect(dumpDatabase(database.url, dirname(file))).rejects.toThrow("not a plain file");
  expect(readFileSync(file).equals(earlier)).toBe(true);
  expect(readdirSync(dirname(file))).toEqual(["station.backup"]);
});
