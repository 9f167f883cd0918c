import { existsSync } from "node:fs";
import type { Settings } from "../../shared/config/settings.js";
import { UserError } from "../../shared/errors.js";
import type { Log } from "../../shared/log.js";
import { layout, openDataDir } from "./data-dir.js";
import { mpdIdentity, mpdSocket } from "./mpd.js";
import { postgresPlan, postgresUrl } from "./postgres.js";
import { sharePostgres } from "./postgres-share.js";
import { redisPlan, redisUrl } from "./redis.js";
import { Server } from "./server.js";

export interface ReachedServers {
  settings: Settings & { DATABASE_URL: string };
  release(): Promise<void>;
}

/**
 * Fills in the URLs of the embedded servers where none are set. For "database", PostgreSQL runs
 * until `release` even when the station does not, and REDIS_URL is filled in only if Redis runs.
 * A running private MPD takes the place of the default MPD_HOST.
 */
export async function reachServers(
  given: Settings,
  need: "database" | "both",
  log: Log,
): Promise<ReachedServers> {
  const settings = { ...given };
  const { postgres, redis, mpd } = layout(settings.DATA_DIR);
  const running = (DATABASE_URL: string) => ({
    settings: { ...settings, DATABASE_URL },
    release: async () => {},
  });
  if (settings.DATABASE_URL && (settings.REDIS_URL || need === "database"))
    return running(settings.DATABASE_URL);

  if (need === "database" || existsSync(settings.DATA_DIR)) openDataDir(settings.DATA_DIR);
  if (settings.MPD_HOST === "localhost" && new Server(mpdIdentity(mpd)).pid()) {
    settings.MPD_HOST = mpdSocket(mpd);
  }
  if (new Server(redisPlan(redis)).pid()) settings.REDIS_URL ??= redisUrl(redis);
  if (need === "both") {
    if (new Server(postgresPlan(postgres)).pid()) settings.DATABASE_URL ??= postgresUrl(postgres);
    if (settings.DATABASE_URL && settings.REDIS_URL) return running(settings.DATABASE_URL);
    const missing = (["DATABASE_URL", "REDIS_URL"] as const).filter((name) => !settings[name]);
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
