import type { ClientConfig } from "pg";

/** A station lives in one schema: the one named by `?schema=`, else `public`. */
export function schemaOf(databaseUrl: string): string {
  return new URLSearchParams(databaseUrl.split("?")[1]).get("schema") ?? "public";
}

/** Without the timeouts, a server that is cut off would hold a query for ever. */
export function connectionConfig(databaseUrl: string, queryTimeoutMs: number): ClientConfig {
  const schema = `"${schemaOf(databaseUrl).replaceAll('"', '""')}"`.replace(/[\\ ]/g, "\\$&");
  return {
    connectionString: databaseUrl,
    application_name: "rigira",
    connectionTimeoutMillis: Math.min(queryTimeoutMs, 5000),
    query_timeout: queryTimeoutMs,
    keepAlive: true,
    // A frozen process must not keep rows locked against the one that takes over from it.
    idle_in_transaction_session_timeout: 10_000,
    options: `-c TimeZone=UTC -c search_path=${schema}`,
  };
}
