// npm run migration -- NAME: writes the migration that the Prisma schema has come to need.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cleanUp } from "../test/support/clean-up.js";
import { createDatabase } from "../test/support/postgres.js";
import { schemaDiff } from "./schema-diff.js";
import { main, ROOT, SetupError } from "./setup/run.js";

await main(async () => {
  const name = process.argv.slice(2).join("_").toLowerCase().replaceAll("-", "_");
  if (!/^\w+$/.test(name))
    throw new SetupError("name the migration: npm run migration -- add_accounts");
  const sql = await schemaDiff((await createDatabase()).url).finally(cleanUp);
  if (sql === "") throw new SetupError("the migrations already match prisma/*.prisma");
  const dir = join(
    "prisma/migrations",
    `${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}_${name}`,
  );
  mkdirSync(join(ROOT, dir));
  writeFileSync(join(ROOT, dir, "migration.sql"), `${sql.trim()}\n`);
  console.log(`Wrote ${dir}/migration.sql:\n\n${sql}`);
});
