import { join } from "node:path";
import { bytes, decimal, flag, integer, path, seconds } from "./setting-types.js";
import { larigiraConfigDir } from "./station-settings.js";

/** How audio is picked and prepared. */
export const audiogenSettings = {
  CACHING_TIME: seconds(0, 86_400).default(10),
  WORKER_CONCURRENCY: integer(1, 64).default(4),
  SCRIPTS_PATH: path.default(() => join(larigiraConfigDir(), "scripts")),
  SCRIPT_TIMEOUT: seconds(0.1).default(60),
  SCRIPT_MAX_OUTPUT: bytes.default(1024 ** 2),
  LOUDNESS_TARGET: decimal(-40, -5).optional(),
  TRIM_SILENCE: flag.optional(),
};
