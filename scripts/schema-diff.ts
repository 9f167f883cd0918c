import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PrismaPg } from "@prisma/adapter-pg";
import { bindMigrationAwareSqlAdapterFactory } from "@prisma/driver-adapter-utils";
import type { SchemaEngine } from "@prisma/schema-engine-wasm";
import pg from "pg";
import { ROOT } from "./setup/run.js";

const SCHEMA_DIR = join(ROOT, "prisma");

/** The catalogue's `"char"` and `name`, and their arrays, which the adapter reads only as text. */
const AS_TEXT: Record<number, number> = { 18: 25, 19: 25, 1002: 1009, 1003: 1009 };

export function readSchemaFiles(): { path: string; content: string }[] {
  return readdirSync(SCHEMA_DIR)
    .filter((name) => name.endsWith(".prisma"))
    .map((name) => join(SCHEMA_DIR, name))
    .map((path) => ({ path, content: readFileSync(path, "utf8") }));
}

async function loadEngine(): Promise<typeof SchemaEngine> {
  const glue = await import("@prisma/schema-engine-wasm/schema_engine_bg");
  const wasm = readFileSync(
    join(ROOT, "node_modules/@prisma/schema-engine-wasm/schema_engine_bg.wasm"),
  );
  const { instance } = await WebAssembly.instantiate(wasm, {
    "./schema_engine_bg.js": glue,
  } as WebAssembly.Imports);
  Reflect.get(glue, "__wbg_set_wasm")(instance.exports);
  Object.assign(globalThis, { PRISMA_WASM_PANIC_REGISTRY: { set_message: console.error } });
  (instance.exports.__wbindgen_start as () => void)();
  return Reflect.get(glue, "SchemaEngine");
}

function catalogueReadingPool(connectionString: string): pg.Pool {
  const pool = new pg.Pool({ connectionString });
  const query: (...args: unknown[]) => Promise<pg.QueryResult> = pool.query.bind(pool);
  return Object.assign(pool, {
    async query(...args: unknown[]) {
      const result = await query(...args);
      for (const field of result.fields ?? [])
        field.dataTypeID = AS_TEXT[field.dataTypeID] ?? field.dataTypeID;
      // The engine panics on the rows of this query, which lists constraints that it never diffs.
      if (result.fields?.some(({ name }) => name === "constraint_definition")) result.rows = [];
      return result;
    },
  });
}

let engineClass: Promise<typeof SchemaEngine> | undefined;

/** The SQL that would turn a database into what the Prisma schema says. Empty if they agree. */
export async function schemaDiff(databaseUrl: string, files = readSchemaFiles()): Promise<string> {
  engineClass ??= loadEngine();
  const pool = catalogueReadingPool(databaseUrl);
  try {
    const engine = await (await engineClass).new(
      { datamodels: files.map(({ path, content }) => [path, content]) },
      () => {},
      bindMigrationAwareSqlAdapterFactory(new PrismaPg(pool)),
    );
    const { exitCode, stdout } = await engine.diff({
      from: { tag: "schemaDatasource", files, configDir: SCHEMA_DIR },
      to: { tag: "schemaDatamodel", files },
      script: true,
      exitCode: true,
      filters: { externalTables: [], externalEnums: [] },
    });
    return exitCode === 0 ? "" : (stdout ?? "");
  } finally {
    await pool.end();
  }
}
