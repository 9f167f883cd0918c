import { expect, test } from "vitest";
import { openDatabase } from "../../src/shared/database/database.js";
import { messageOf } from "../../src/shared/errors.js";
import { createDatabase, onCleanUp } from "../support/index.js";

test("a database error is told in the database's own words", async () => {
  const db = openDatabase((await createDatabase({ empty: true })).url);
  onCleanUp(() => db.$disconnect());
  expect(await db.$queryRaw`SELECT 1 / 0`.catch(messageOf)).toBe("division by zero");
  expect(await db.alarm.findMany().catch(messageOf)).toMatch(/^The table .* does not exist/);
});
