import { join } from "node:path";
import { bytes, decimal, flag, integer, path, seconds } from "./setting-types.js";
import { larigiraConfigDir } from "./station-settings.js";

const separation = seconds(0, 31 * 86_400);

/** How audio is picked and prepared. */
export const audiogenSettings = {
  CACHING_TIME: seconds(0, 86_400).default(10),
  WORKER_CONCURRENCY: integer(1, 64).default(4),
  SCRIPTS_PATH: path.default(() => join(larigiraConfigDir(), "scripts")),
  SCRIPT_TIMEOUT: seconds(0.1).default(60),
  SCRIPT_MAX_OUTPUT: bytes.default(1024 ** 2),
  UPLOAD_QUIET_SECS: seconds(0, 3600).default(3),
  ROTATION_TRACK_WINDOW: separation.default(6 * 3600),
  ROTATION_ARTIST_SEPARATION: separation.default(30 * 60),
  ROTATION_TITLE_SEPARATION: separation.default(2 * 3600),
  LOUDNESS_TARGET: decimal(-40, -5).optional(),
  TRIM_SILENCE: flag.optional(),
};
