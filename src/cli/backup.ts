import { UserError } from "../shared/errors.js";
import { loadContext } from "./context.js";
import { dumpDatabase } from "./services/backup/dump.js";
import { reachServers } from "./services/reach-servers.js";
import { stopSignal } from "./stop-signal.js";

/** `rigira backup FILE` */
export async function backup(file: string, { config }: { config?: string }): Promise<void> {
  const signal = stopSignal();
  const context = await loadContext({ config });
  const { settings, release } = await reachServers(context.settings, "database", context.log);
  try {
    const rows = await dumpDatabase(settings.DATABASE_URL, file, { signal });
    console.log(`Wrote ${rows} records to ${file}`);
  } catch (error) {
    throw signal.aborted ? new UserError("interrupted: no backup was written") : error;
  } finally {
    await release();
  }
}
