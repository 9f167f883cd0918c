import type pg from "pg";
import {
  appliedMigrations,
  type Migration,
  refuseNewer,
} from "../../../shared/database/migrate.js";

export interface Table {
  name: string;
  columns: { name: string; type: string }[];
}

/** They describe running processes, so their rows mean nothing in a backup. */
export const TRANSIENT_TABLES = ["leases", "heartbeats"];

const CREATED =
  /\b(?:CREATE (?:OR REPLACE |UNLOGGED )?(?:TABLE|TYPE|FUNCTION|SEQUENCE|VIEW)(?: IF NOT EXISTS)?|RENAME TO) "?(\w+)/gi;

/** The names that migrations have given to things. Whatever else is in the schema is not Rigira's. */
export function namesCreatedBy(migrations: Migration[]): string[] {
  return migrations.flatMap(({ sql }) => [...sql.matchAll(CREATED)].map(([, name = ""]) => name));
}

/** Those of the `known` migrations that the database has had. A newer database is refused. */
export async function migrationsOf(client: pg.Client, known: Migration[]): Promise<Migration[]> {
  const applied = await appliedMigrations(client);
  refuseNewer(applied, known);
  return known.filter(({ name }) => applied.includes(name));
}

export const IN_SCHEMA = "(SELECT oid FROM pg_namespace WHERE nspname = current_schema())";

export async function listTables(client: pg.Client, migrations: Migration[]): Promise<Table[]> {
  const { rows } = await client.query<Table>(
    `SELECT relname AS name,
       json_agg(json_build_object('name', attname, 'type', format_type(atttypid, atttypmod))
         ORDER BY attnum) AS columns
     FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
     WHERE relnamespace = ${IN_SCHEMA} AND relkind = 'r' AND relname = ANY($1)
       AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
     GROUP BY relname ORDER BY relname`,
    [namesCreatedBy(migrations)],
  );
  return rows;
}

/** The last value of each sequence that has been used, by its name. */
export async function readSequences(
  client: pg.Client,
  migrations: Migration[],
): Promise<Record<string, string>> {
  const { rows } = await client.query<[string, string | null]>({
    text: `SELECT s.relname, pg_sequence_last_value(s.oid)::text
      FROM pg_class s
      LEFT JOIN pg_depend ON objid = s.oid AND classid = 'pg_class'::regclass AND deptype IN ('a', 'i')
      LEFT JOIN pg_class owner ON owner.oid = refobjid
      WHERE s.relnamespace = ${IN_SCHEMA} AND s.relkind = 'S'
        AND coalesce(owner.relname, s.relname) = ANY($1)`,
    values: [namesCreatedBy(migrations)],
    rowMode: "array",
  });
  return Object.fromEntries(
    rows.flatMap(([name, value]) => (value === null ? [] : [[name, value]])),
  );
}
