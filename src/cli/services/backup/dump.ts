import pg from "pg";
import {
  type Migration,
  readMigrations,
  schemaLockName,
  withConnection,
} from "../../../shared/database/migrate.js";
import { UserError } from "../../../shared/errors.js";
import { FORMAT, type Line, type Row, writeBackupFile } from "./backup-file.js";
import {
  listTables,
  migrationsOf,
  readSequences,
  type Table,
  TRANSIENT_TABLES,
} from "./catalogue.js";

const BATCH_ROWS = 500;

async function* rowsOf(client: pg.Client, { name, columns }: Table): AsyncGenerator<Row[]> {
  const asText = columns.map((column) => `${pg.escapeIdentifier(column.name)}::text`);
  await client.query(
    `DECLARE dump NO SCROLL CURSOR FOR SELECT ${asText} FROM ${pg.escapeIdentifier(name)}`,
  );
  for (;;) {
    const { rows } = await client.query<Row>({
      text: `FETCH ${BATCH_ROWS} FROM dump`,
      rowMode: "array",
    });
    if (rows.length === 0) break;
    yield rows;
  }
  await client.query("CLOSE dump");
}

/** Writes the database as it is at one instant, while the station runs on. Gives the row count. */
export function dumpDatabase(
  databaseUrl: string,
  file: string,
  { known = readMigrations(), signal }: { known?: Migration[]; signal?: AbortSignal } = {},
): Promise<number> {
  return withConnection(databaseUrl, async (client, schema) => {
    // Before the snapshot, so that the snapshot never falls inside a migration or a restore.
    await client.query("SELECT pg_advisory_lock_shared(hashtext($1))", [schemaLockName(schema)]);
    await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    await client.query("SET LOCAL DateStyle = ISO; SET LOCAL extra_float_digits = 3");
    const migrations = await migrationsOf(client, known);
    if (migrations.length === 0) {
      throw new UserError(
        "this database holds no station to back up. Check DATA_DIR or DATABASE_URL",
      );
    }
    const tables = await listTables(client, migrations);
    const sequences = await readSequences(client, migrations);
    let rows = 0;
    async function* batches(): AsyncGenerator<Line[]> {
      const names = migrations.map(({ name }) => name);
      yield [
        { format: FORMAT, created_at: new Date().toISOString(), migrations: names, sequences },
      ];
      for (const table of tables.filter(({ name }) => !TRANSIENT_TABLES.includes(name))) {
        yield [{ table: table.name, columns: table.columns.map(({ name }) => name) }];
        for await (const batch of rowsOf(client, table)) {
          rows += batch.length;
          yield batch;
        }
      }
      yield [{ rows }];
    }
    await writeBackupFile(file, batches(), signal);
    return rows;
  });
}
