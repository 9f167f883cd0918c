import { accessSync, constants, mkdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { messageOf, UserError } from "../../shared/errors.js";

/** Where things lie in DATA_DIR. */
export function layout(dataDir: string) {
  return {
    postgres: join(dataDir, "postgres"),
    redis: join(dataDir, "redis"),
    mpd: join(dataDir, "mpd"),
    demo: join(dataDir, "demo"),
    /** Locked by the running station. It holds that station's pid until a clean stop. */
    stationPid: join(dataDir, "station.pid"),
  };
}

/** Creates DATA_DIR if need be, and checks that this user can run servers in it. */
export function openDataDir(dataDir: string): void {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    accessSync(dataDir, constants.R_OK | constants.W_OK | constants.X_OK);
  } catch (error) {
    throw new UserError(
      `cannot use the data directory: ${messageOf(error)}. ` +
        "Run this as the user who owns it, or set RIGIRA_DATA_DIR to another folder",
    );
  }
  // What root created in another user's station would lock that user out of it.
  const owner = statSync(`${layout(dataDir).postgres}.pid`, { throwIfNoEntry: false })?.uid;
  if (owner !== undefined && owner !== process.getuid?.()) {
    throw new UserError(
      `the station in ${dataDir} belongs to user ${owner}. Run this as that user: sudo -u '#${owner}' ...`,
    );
  }
}
