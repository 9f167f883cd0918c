import { UserError } from "../shared/errors.js";
import { loadContext } from "./context.js";
import { checkBackupFile } from "./services/backup/backup-file.js";
import { loadDatabase } from "./services/backup/load.js";
import { reachServers } from "./services/reach-servers.js";
import { lockStation, type StationLock } from "./services/station-lock.js";
import { stopSignal } from "./stop-signal.js";

/** `rigira restore FILE` */
export async function restore(
  file: string,
  { config, force }: { config?: string; force?: boolean },
): Promise<void> {
  const context = await loadContext({ config });
  const header = await checkBackupFile(file);
  const signal = stopSignal();
  const { settings, release } = await reachServers(context.settings, "database", context.log);
  let lock: StationLock | undefined;
  try {
    if (!context.settings.DATABASE_URL)
      lock = lockStation(settings.DATA_DIR, "Stop it, then restore");
    await loadDatabase(settings.DATABASE_URL, { file, header }, { force, signal });
    console.log(`Restored the backup of ${header.created_at}`);
  } catch (error) {
    throw signal.aborted ? new UserError("interrupted: nothing was changed") : error;
  } finally {
    lock?.release();
    await release();
  }
}
