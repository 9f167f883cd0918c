import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { connectionConfig, schemaOf } from "./connection-config.js";
import { type Prisma, PrismaClient } from "./generated/client.js";

/** Tags a statement. Its values are passed as parameters, and it gives the rows. */
type Statement = <Row extends pg.QueryResultRow>(
  parts: TemplateStringsArray,
  ...values: unknown[]
) => Promise<Row[]>;

export type Database = PrismaClient & {
  /**
   * For statements that run often, on which Prisma would spend more time than PostgreSQL does.
   * Each is prepared once for each connection, under a name of its own.
   */
  $prepared(name: string): Statement;
};

/** The database, or a transaction on it. */
export type Queryable = Prisma.TransactionClient;

const QUERY_TIMEOUT_MS = 30_000;

export function openDatabase(databaseUrl: string): Database {
  const pool = new pg.Pool({ ...connectionConfig(databaseUrl, QUERY_TIMEOUT_MS), max: 8, min: 1 });
  // A broken connection fails the query that uses it next, and is reported there.
  const ignore = (): void => {};
  pool.on("error", ignore);
  const adapter = new PrismaPg(pool, {
    schema: schemaOf(databaseUrl),
    disposeExternalPool: true,
    onPoolError: ignore,
    onConnectionError: ignore,
  });
  const prisma = new PrismaClient({
    adapter,
    errorFormat: "minimal",
    transactionOptions: { maxWait: 10_000, timeout: 120_000 },
  });
  const $prepared =
    (name: string): Statement =>
    async (parts, ...values) => {
      const text = parts.reduce((before, part, index) => `${before}$${index}${part}`);
      return (await pool.query({ name, text, values })).rows;
    };
  return Object.assign(prisma, { $prepared });
}
