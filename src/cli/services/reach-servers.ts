import type { Settings } from "../../shared/config/settings.js";
import { UserError } from "../../shared/errors.js";
import type { Log } from "../../shared/log.js";
import { layout, openDataDir } from "./data-dir.js";
import { postgresPlan, postgresUrl } from "./postgres.js";
import { sharePostgres } from "./postgres-share.js";
import { redisPlan, redisUrl } from "./redis.js";
import { Server } from "./server.js";

export interface ReachedServers {
  settings: Settings;
  release(): Promise<void>;
}

/**
 * Fills in the URLs of the embedded servers where none are set. For "database", PostgreSQL runs
 * until `release` even when the station does not, and REDIS_URL is filled in only if Redis runs.
 */
export async function reachServers(
  given: Settings,
  need: "database" | "both",
  log: Log,
): Promise<ReachedServers> {
  const settings = { ...given };
  const { postgres, redis } = layout(settings.DATA_DIR);
  const nothingToRelease = { settings, release: async () => {} };
  if (settings.DATABASE_URL && (settings.REDIS_URL || need === "database")) return nothingToRelease;

  openDataDir(settings.DATA_DIR);
  if (new Server(redisPlan(redis)).pid()) settings.REDIS_URL ??= redisUrl(redis);
  if (need === "both") {
    if (new Server(postgresPlan(postgres)).pid()) settings.DATABASE_URL ??= postgresUrl(postgres);
    const missing = (["DATABASE_URL", "REDIS_URL"] as const).filter((name) => !settings[name]);
    if (missing.length === 0) return nothingToRelease;
    throw new UserError(
      `no station is running in ${settings.DATA_DIR}. ` +
        `Run \`rigira start\` first, or set ${missing.join(" and ")} to the station's servers`,
    );
  }

  const { server, release } = await sharePostgres(settings.DATA_DIR);
  try {
    const { adopted } = await server.start();
    if (!adopted) log.debug("started PostgreSQL for this command");
  } catch (error) {
    await release();
    throw error;
  }
  return { settings: { ...settings, DATABASE_URL: postgresUrl(postgres) }, release };
}
