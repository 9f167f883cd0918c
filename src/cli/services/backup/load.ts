import pg from "pg";
import {
  applyMigrations,
  beginSchemaChange,
  LEDGER,
  type Migration,
  readMigrations,
  withConnection,
} from "../../../shared/database/migrate.js";
import { messageOf, UserError } from "../../../shared/errors.js";
import { type Header, type Heading, type Row, readBackupFile } from "./backup-file.js";
import {
  IN_SCHEMA,
  listTables,
  migrationsOf,
  namesCreatedBy,
  readSequences,
  type Table,
  TRANSIENT_TABLES,
} from "./catalogue.js";

const BATCH_CHARS = 512 * 1024;
/** A station that was only started once has rows in these, and nothing to lose. */
const BOOKKEEPING_TABLES = [...TRANSIENT_TABLES, "station_values"];

const id = pg.escapeIdentifier;

/** Runs each statement that `query` gives as its one column. */
async function runEach(client: pg.Client, query: string, values: unknown[]): Promise<void> {
  const { rows } = await client.query<[string]>({ text: query, values, rowMode: "array" });
  for (const [statement] of rows) await client.query(statement);
}

async function refuseIfInUse(client: pg.Client, tables: Table[], force: boolean): Promise<void> {
  const live =
    "SELECT FROM leases WHERE expires_at > now() UNION ALL SELECT FROM heartbeats WHERE seen_at > now() - interval '15 s'";
  if (tables.length > 0 && (await client.query(live)).rowCount) {
    throw new UserError(
      "a station is running on this database. Stop every role, wait 15 s if one was killed, then restore",
    );
  }
  if (force) return;
  for (const { name } of tables.filter((table) => !BOOKKEEPING_TABLES.includes(table.name))) {
    if (!(await client.query(`SELECT FROM ${id(name)} LIMIT 1`)).rowCount) continue;
    throw new UserError(
      `this station already has ${name}. Add --force to replace all that it has stored`,
    );
  }
}

function dropAll(client: pg.Client, migrations: Migration[]): Promise<void> {
  return runEach(
    client,
    `SELECT format('DROP %s IF EXISTS %I CASCADE',
         CASE relkind WHEN 'r' THEN 'TABLE' WHEN 'v' THEN 'VIEW' ELSE 'SEQUENCE' END, relname)
       FROM pg_class WHERE relnamespace = ${IN_SCHEMA} AND relkind IN ('r', 'v', 'S') AND relname = ANY($1)
     UNION ALL SELECT format('DROP FUNCTION IF EXISTS %s CASCADE', oid::regprocedure)
       FROM pg_proc WHERE pronamespace = ${IN_SCHEMA} AND proname = ANY($1)
     UNION ALL SELECT format('DROP TYPE IF EXISTS %I CASCADE', typname)
       FROM pg_type WHERE typnamespace = ${IN_SCHEMA} AND typtype = 'e' AND typname = ANY($1)`,
    [[LEDGER, ...namesCreatedBy(migrations)]],
  );
}

/** Lets `work` fill the tables in any order. The foreign keys are checked after it. */
async function withoutChecks(
  client: pg.Client,
  tables: Table[],
  work: () => Promise<void>,
): Promise<void> {
  const names = tables.map(({ name }) => id(name));
  const { rows: keys } = await client.query<{ table: string; name: string; rule: string }>(
    `SELECT conrelid::regclass::text AS table, conname AS name, pg_get_constraintdef(oid) AS rule
     FROM pg_constraint WHERE contype = 'f' AND conrelid = ANY($1::regclass[])`,
    [names],
  );
  for (const key of keys)
    await client.query(`ALTER TABLE ${key.table} DROP CONSTRAINT ${id(key.name)}`);
  for (const name of names) await client.query(`ALTER TABLE ${name} DISABLE TRIGGER USER`);
  // A migration may have stored rows, and the backup has them too.
  await client.query(`TRUNCATE ${names}`);
  await work();
  for (const name of names) await client.query(`ALTER TABLE ${name} ENABLE TRIGGER USER`);
  for (const key of keys)
    await client.query(`ALTER TABLE ${key.table} ADD CONSTRAINT ${id(key.name)} ${key.rule}`);
}

/** An INSERT that takes a JSON list of rows. Its names and types are the catalogue's, not the file's. */
function insertInto(tables: Table[], heading: Heading): string {
  const table = tables.find(({ name }) => name === heading.table);
  const values = heading.columns.map((name, index) => {
    const column = table?.columns.find((candidate) => candidate.name === name);
    if (column) return `(line->>${index})::${column.type}`;
    throw new UserError(
      `the backup has a column ${heading.table}.${name} that Rigira does not know. Nothing was changed`,
    );
  });
  return `INSERT INTO ${id(heading.table)} (${heading.columns.map(id)}) OVERRIDING SYSTEM VALUE
    SELECT ${values} FROM jsonb_array_elements($1) AS line`;
}

async function insertRows(
  client: pg.Client,
  tables: Table[],
  file: string,
  signal?: AbortSignal,
): Promise<void> {
  let insert = "";
  let batch: Row[] = [];
  let chars = 0;
  const flush = async () => {
    signal?.throwIfAborted();
    if (batch.length > 0) await client.query(insert, [JSON.stringify(batch)]);
    batch = [];
    chars = 0;
  };
  for await (const item of readBackupFile(file)) {
    if (Array.isArray(item)) {
      batch.push(item);
      for (const value of item) chars += (value?.length ?? 0) + 4;
      if (chars > BATCH_CHARS) await flush();
    } else if ("table" in item) {
      await flush();
      insert = insertInto(tables, item);
    }
  }
  await flush();
}

/** Moves sequences forward, never back. */
async function advanceSequences(client: pg.Client, values: Record<string, string>): Promise<void> {
  await client.query(
    `SELECT setval(oid, greatest(value::bigint, pg_sequence_last_value(oid)))
     FROM json_each_text($1) JOIN pg_class ON relname = key
     WHERE relnamespace = ${IN_SCHEMA} AND relkind = 'S'`,
    [JSON.stringify(values)],
  );
}

/**
 * Replaces the station's data with a backup, wholly or not at all. The tables are made as they were
 * when it was written, filled, and then migrated like any older database.
 */
export async function loadDatabase(
  databaseUrl: string,
  { file, header }: { file: string; header: Header },
  {
    force = false,
    known = readMigrations(),
    signal,
  }: { force?: boolean; known?: Migration[]; signal?: AbortSignal } = {},
): Promise<void> {
  const then = known.filter(({ name }) => header.migrations.includes(name));
  if (then.length !== header.migrations.length) {
    throw new UserError(`${file} was written by a newer Rigira. Upgrade, then restore it`);
  }
  await withConnection(databaseUrl, async (client, schema) => {
    try {
      await beginSchemaChange(client, schema);
      const present = await migrationsOf(client, known);
      await refuseIfInUse(client, await listTables(client, present), force);
      const usedIds = await readSequences(client, present);
      await dropAll(client, present);
      await applyMigrations(client, then);
      const tables = await listTables(client, then);
      await withoutChecks(client, tables, () => insertRows(client, tables, file, signal));
      await advanceSequences(client, header.sequences);
      await applyMigrations(client, known);
      // Redis may still hold jobs named for ids given out since the backup: those are not used again.
      await advanceSequences(client, usedIds);
      await client.query("COMMIT");
    } catch (error) {
      if (!(error instanceof pg.DatabaseError)) throw error;
      throw new UserError(
        `PostgreSQL refused the backup: ${messageOf(error)}. Nothing was changed`,
      );
    }
  });
}
