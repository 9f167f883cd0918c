import { randomBytes } from "node:crypto";
import { pause, systemClock } from "../shared/clock.js";
import type { Settings } from "../shared/config/settings.js";
import { type Database, openDatabase } from "../shared/database/database.js";
import { migrate } from "../shared/database/migrate.js";
import { messageOf } from "../shared/errors.js";
import type { Log } from "../shared/log.js";
import { mpdAddress } from "../shared/mpd/address.js";
import { SharedConnection } from "../shared/mpd/shared-connection.js";
import { Spool } from "../shared/spool/spool.js";
import type { Store } from "../shared/station/station.js";
import { Zone } from "../shared/timegen/zone.js";
import { type CommonOptions, type Context, loadContext } from "./context.js";
import { loadRegistry } from "./registry.js";
import { reachServers } from "./services/reach-servers.js";

const RETRY_MS = 500;
const NOT_UP_YET =
  /ECONN|ENOENT|ENOTFOUND|EAI_AGAIN|UNREACH|ETIMEDOUT|timeout|terminat|starting up|shutting down|in recovery|not yet accepting/i;

/** Made once for each database. It keeps stations apart in a shared Redis and a shared spool. */
async function stationId(db: Database): Promise<string> {
  const name = "station_id";
  await db.$executeRaw`
    INSERT INTO station_values (name, value) VALUES (${name}, to_jsonb(${randomBytes(6).toString("hex")}::text))
    ON CONFLICT DO NOTHING`;
  return String((await db.stationValue.findUniqueOrThrow({ where: { name } })).value);
}

/** A role may be started before its database, as at boot. */
export async function migrateWhenUp(
  databaseUrl: string,
  log: Log,
  signal: AbortSignal,
): Promise<void> {
  for (let attempt = 0; !signal.aborted; attempt++) {
    try {
      return await migrate(databaseUrl);
    } catch (error) {
      if (!NOT_UP_YET.test(messageOf(error))) throw error;
      if (attempt === 0) log.warn(`waiting for PostgreSQL: ${messageOf(error)}`);
      await pause(RETRY_MS, signal);
    }
  }
}

/** The database must have been migrated. */
export async function openStore(settings: Settings, databaseUrl: string, log: Log): Promise<Store> {
  const db = openDatabase(databaseUrl);
  const [registry, id] = await Promise.all([loadRegistry(settings), stationId(db)]);
  const zone = Zone.named(settings.TIMEZONE);
  const mpd = new SharedConnection(mpdAddress(settings));
  return {
    settings,
    zone,
    clock: systemClock,
    log,
    registry,
    db,
    spool: Spool.of(settings, id),
    mpd,
  };
}

export async function closeStore({ db, mpd }: Store): Promise<void> {
  await Promise.all([db.$disconnect(), mpd.close()]);
}

export async function withStoreIn<T>(
  { settings, log }: Context,
  work: (store: Store) => Promise<T>,
): Promise<T> {
  const servers = await reachServers(settings, "database", log);
  try {
    await migrate(servers.settings.DATABASE_URL);
    const store = await openStore(servers.settings, servers.settings.DATABASE_URL, log);
    return await work(store).finally(() => closeStore(store));
  } finally {
    await servers.release();
  }
}

/** Runs a command's work on the database, whether or not the station is running. */
export async function withStore<T>(
  options: CommonOptions,
  work: (store: Store) => Promise<T>,
): Promise<T> {
  return withStoreIn(await loadContext(options), work);
}
