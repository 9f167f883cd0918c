import { PrismaPg } from "@prisma/adapter-pg";
import { connectionConfig, schemaOf } from "./connection-config.js";
import { type Prisma, PrismaClient } from "./generated/client.js";

export type Database = PrismaClient;

/** The database, or a transaction on it. */
export type Queryable = Prisma.TransactionClient;

const QUERY_TIMEOUT_MS = 30_000;

export function openDatabase(databaseUrl: string): Database {
  const pool = { ...connectionConfig(databaseUrl, QUERY_TIMEOUT_MS), max: 8, min: 1 };
  // A broken connection fails the query that uses it next, and is reported there.
  const ignore = (): void => {};
  const adapter = new PrismaPg(pool, {
    schema: schemaOf(databaseUrl),
    // A query that starts with a comment of one word is prepared once for each connection.
    statementNameGenerator: ({ sql }) => /^\s*-- (\w+)\n/.exec(sql)?.[1] ?? "",
    onPoolError: ignore,
    onConnectionError: ignore,
  });
  return new PrismaClient({
    adapter,
    errorFormat: "minimal",
    transactionOptions: { maxWait: 10_000, timeout: 120_000 },
  });
}
