import { messageOf } from "../shared/errors.js";
import { Spool } from "../shared/spool/spool.js";
import type { Finding } from "../shared/station/reports.js";
import { type CommonOptions, type Context, loadContext } from "./context.js";
import { checkThisHost } from "./diagnosis/check-host.js";
import { diagnose } from "./diagnosis/diagnose.js";
import { fault } from "./diagnosis/findings.js";
import { withStoreIn } from "./open-store.js";
import { loadRegistry } from "./registry.js";
import { printable } from "./terminal.js";

async function withoutDatabase({ settings }: Context, error: unknown): Promise<Finding[]> {
  const remedy = settings.DATABASE_URL
    ? "start PostgreSQL, or correct DATABASE_URL"
    : "check DATA_DIR";
  return [
    fault("PostgreSQL", messageOf(error), remedy),
    ...(await checkThisHost(settings, Spool.of(settings, "doctor"))),
  ];
}

/** Exits with 1 if something would keep the station from working. */
export async function doctor(options: CommonOptions): Promise<void> {
  const context = await loadContext(options);
  // A plugin that does not load is reported as that, not as trouble with the database.
  await loadRegistry(context.settings);
  const findings = await withStoreIn(context, diagnose).catch((error: unknown) =>
    withoutDatabase(context, error),
  );
  for (const { level, check, message, remedy } of findings) {
    console.log(`${level.padEnd(8)} ${check}: ${printable(message)}`);
    if (remedy) console.log(`${"".padEnd(8)} To mend it: ${remedy}`);
  }
  if (findings.some(({ level }) => level === "error")) process.exitCode = 1;
}
