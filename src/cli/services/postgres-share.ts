import { statSync } from "node:fs";
import { layout } from "./data-dir.js";
import { tryLock, waitForLock } from "./file-lock.js";
import { postgresPlan } from "./postgres.js";
import { Server } from "./server.js";

export interface PostgresShare {
  server: Server;
  /** Stops the server, unless someone else still has a share in it. */
  release(): Promise<void>;
}

/**
 * Registers this process as a user of the embedded PostgreSQL. The station and any number of
 * commands may come and go in any order: whoever finds it stopped starts it, and the last one out
 * stops it.
 */
export async function sharePostgres(dataDir: string): Promise<PostgresShare> {
  const { postgres: dir, stationPid } = layout(dataDir);
  const server = new Server(postgresPlan(dir));
  const users = `${dir}.users`;
  const share = await waitForLock(users, "shared");
  const release = async () => {
    share.release();
    // A station that was killed keeps its servers, for the next start to adopt.
    if (statSync(stationPid, { throwIfNoEntry: false })?.size) return;
    // While this is held a newcomer waits above, and so never adopts a server that is stopping.
    const alone = tryLock(users);
    if (alone) await server.stop().finally(alone.release);
  };
  return { server, release };
}
