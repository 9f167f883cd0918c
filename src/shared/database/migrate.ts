import { createHash, randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import pg from "pg";
import { codeOf, messageOf, UserError } from "../errors.js";
import { packaged } from "../package-root.js";
import { schemaOf } from "./connection-config.js";

export interface Migration {
  name: string;
  sql: string;
}

const MIGRATIONS_DIR = packaged("prisma/migrations/");

/** Prisma's own ledger, so that its tools agree with ours on what has been applied. */
export const LEDGER = "_prisma_migrations";

const CREATE_LEDGER = `CREATE TABLE ${LEDGER} (
  id VARCHAR(36) PRIMARY KEY,
  checksum VARCHAR(64) NOT NULL,
  finished_at TIMESTAMPTZ,
  migration_name VARCHAR(255) NOT NULL,
  logs TEXT,
  rolled_back_at TIMESTAMPTZ,
  started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
  applied_steps_count INTEGER NOT NULL DEFAULT 0
)`;

/** The channel `rigira_SCHEMA` has to fit in PostgreSQL's 63 bytes. */
const MAX_SCHEMA_BYTES = 56;
const INSUFFICIENT_PRIVILEGE = "42501";

/** The migrations that this program brings, oldest first. */
export function readMigrations(): Migration[] {
  return readdirSync(MIGRATIONS_DIR, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .sort()
    .map((name) => ({
      name,
      sql: readFileSync(new URL(`${name}/migration.sql`, MIGRATIONS_DIR), "utf8"),
    }));
}

function checkedSchema(databaseUrl: string): string {
  const schema = schemaOf(databaseUrl);
  if (Buffer.byteLength(schema) <= MAX_SCHEMA_BYTES) return schema;
  throw new UserError(`the schema in DATABASE_URL may be at most ${MAX_SCHEMA_BYTES} bytes long`);
}

/** Runs `work` on a connection of its own, whose search path is the station's schema. */
export async function withConnection<T>(
  databaseUrl: string,
  work: (client: pg.Client, schema: string) => Promise<T>,
): Promise<T> {
  const schema = checkedSchema(databaseUrl);
  const client = new pg.Client({ connectionString: databaseUrl, connectionTimeoutMillis: 10_000 });
  // A lost connection also fails the running query, which is where it is reported.
  client.on("error", () => {});
  try {
    await client.connect();
  } catch (cause) {
    const message = `cannot reach PostgreSQL: ${messageOf(cause)}. Check DATABASE_URL and the server`;
    throw Object.assign(new UserError(message, { cause }), { code: codeOf(cause) });
  }
  try {
    await client.query(`SET search_path TO ${pg.escapeIdentifier(schema)}`);
    return await work(client, schema);
  } finally {
    await client.end();
  }
}

export function schemaLockName(schema: string): string {
  return `rigira migrate ${schema}`;
}

/** Begins a transaction in which no other process can migrate or restore this schema. */
export async function beginSchemaChange(client: pg.Client, schema: string): Promise<void> {
  await client.query("BEGIN");
  await client.query("SELECT pg_advisory_xact_lock(hashtext($1))", [schemaLockName(schema)]);
  // IF NOT EXISTS would demand the right to create schemas even where this one exists.
  const found = await client.query("SELECT FROM pg_namespace WHERE nspname = $1", [schema]);
  if (found.rowCount === 0) await client.query(`CREATE SCHEMA ${pg.escapeIdentifier(schema)}`);
}

async function hasLedger(client: pg.Client): Promise<boolean> {
  const sql = "SELECT FROM pg_tables WHERE schemaname = current_schema() AND tablename = $1";
  return (await client.query(sql, [LEDGER])).rowCount === 1;
}

/** The names of the migrations that the database has had, oldest first. */
export async function appliedMigrations(client: pg.Client): Promise<string[]> {
  if (!(await hasLedger(client))) return [];
  const { rows } = await client.query<{ migration_name: string }>(
    `SELECT migration_name FROM ${LEDGER} WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL`,
  );
  return rows.map((row) => row.migration_name).sort();
}

export function refuseNewer(applied: string[], migrations: Migration[]): void {
  const unknown = applied.find((name) => !migrations.some((known) => known.name === name));
  if (unknown !== undefined) {
    throw new UserError(
      `the database is newer than this Rigira: it has had the migration ${unknown}. ` +
        "Upgrade Rigira, or point DATABASE_URL at another database",
    );
  }
}

/** Applies those of `migrations` that the database lacks. Call it after `beginSchemaChange`. */
export async function applyMigrations(client: pg.Client, migrations: Migration[]): Promise<void> {
  const applied = await appliedMigrations(client);
  refuseNewer(applied, migrations);
  if (!(await hasLedger(client))) await client.query(CREATE_LEDGER);
  for (const { name, sql } of migrations.filter(({ name }) => !applied.includes(name))) {
    await client.query(sql).catch((cause: unknown) => {
      throw new UserError(
        `the migration ${name} failed, and the database is unchanged: ${messageOf(cause)}. ` +
          "If another program uses this database, add ?schema=rigira to DATABASE_URL",
        { cause },
      );
    });
    await client.query(
      `INSERT INTO ${LEDGER} (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), createHash("sha256").update(sql).digest("hex"), name],
    );
  }
}

/** Brings the database up to date, wholly or not at all. Any number of processes may try at once. */
export async function migrate(databaseUrl: string, migrations = readMigrations()): Promise<void> {
  await withConnection(databaseUrl, async (client, schema) => {
    try {
      await beginSchemaChange(client, schema);
      await applyMigrations(client, migrations);
      await client.query("COMMIT");
    } catch (error) {
      if (codeOf(error) !== INSUFFICIENT_PRIVILEGE) throw error;
      throw new UserError(
        `cannot set up the database: ${messageOf(error)}. ` +
          `Make the user in DATABASE_URL the owner of the database, or of the schema ${schema}`,
      );
    }
  });
}
