import { ftruncateSync, readFileSync, writeSync } from "node:fs";
import { UserError } from "../../shared/errors.js";
import { layout } from "./data-dir.js";
import { tryLock } from "./file-lock.js";

export interface StationLock {
  /** Says that the embedded servers are to stay up, even if this process is killed. */
  keepServers(): void;
  giveUpServers(): void;
  release(): void;
}

/** Keeps a station, or a restore, from running in `dataDir`. Refused if one already does. */
export function lockStation(dataDir: string, remedy: string): StationLock {
  const file = layout(dataDir).stationPid;
  const lock = tryLock(file);
  if (!lock) {
    const pid = readFileSync(file, "latin1").trim();
    throw new UserError(
      `Rigira is already running in ${dataDir}${pid && ` as process ${pid}`}. ${remedy}`,
    );
  }
  return {
    keepServers() {
      ftruncateSync(lock.fd, writeSync(lock.fd, `${process.pid}\n`, 0));
    },
    giveUpServers: () => ftruncateSync(lock.fd),
    release: lock.release,
  };
}
