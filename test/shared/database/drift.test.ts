import { expect, test } from "vitest";
import { readSchemaFiles, schemaDiff } from "../../../scripts/schema-diff.js";
import { createDatabase } from "../../support/index.js";

test("the migrations give exactly the Prisma schema", async () => {
  const { url } = await createDatabase();
  expect(await schemaDiff(url), "write a migration: npm run migration -- NAME").toBe("");
});

test("a model that no migration creates is noticed", async () => {
  const { url } = await createDatabase();
  const extra = { path: "extra.prisma", content: "model Sponsor {\n id Int @id\n}\n" };
  expect(await schemaDiff(url, [...readSchemaFiles(), extra])).toContain('CREATE TABLE "Sponsor"');
});

test("a column that the schema lacks is noticed", async () => {
  const { url, query } = await createDatabase();
  await query("ALTER TABLE alarms ADD COLUMN colour text");
  expect(await schemaDiff(url)).toContain('DROP COLUMN "colour"');
});
