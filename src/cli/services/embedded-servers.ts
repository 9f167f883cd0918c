import type { Settings } from "../../shared/config/settings.js";
import type { Log } from "../../shared/log.js";
import { layout, openDataDir } from "./data-dir.js";
import { mpdIdentity, mpdSocket, rescanLibrary } from "./mpd.js";
import { postgresUrl } from "./postgres.js";
import { type PostgresShare, sharePostgres } from "./postgres-share.js";
import { redisPlan, redisUrl } from "./redis.js";
import { Server } from "./server.js";
import { lockStation, type StationLock } from "./station-lock.js";
import { supervise } from "./supervise.js";

/** The servers of the one station that runs in a data directory. */
export class EmbeddedServers {
  private readonly supervising = new AbortController();
  private readonly supervisors: Promise<void>[] = [];
  private readonly redis: Server;
  private readonly mpd: Server;
  /** Whether the private MPD is one that this process started, and not one that was on air. */
  private startedMpd = false;

  private constructor(
    private readonly settings: Settings,
    private readonly log: Log,
    private readonly lock: StationLock,
    private readonly postgres: PostgresShare,
  ) {
    const dirs = layout(settings.DATA_DIR);
    this.redis = new Server(redisPlan(dirs.redis));
    this.mpd = new Server(mpdIdentity(dirs.mpd));
  }

  /** Takes over the data directory. Refused if a station is running in it. */
  static async claim(settings: Settings, log: Log): Promise<EmbeddedServers> {
    openDataDir(settings.DATA_DIR);
    const lock = lockStation(
      settings.DATA_DIR,
      "Stop it first, or give this station its own RIGIRA_DATA_DIR",
    );
    lock.keepServers();
    return new EmbeddedServers(settings, log, lock, await sharePostgres(settings.DATA_DIR));
  }

  /** Starts or adopts a server, and keeps it running. Tells whether it was adopted. */
  private async keep(server: Server, signal: AbortSignal): Promise<boolean> {
    const { pid, adopted } = await server.start(signal);
    if (adopted) this.log.info({ pid }, `adopted the running ${server.plan.name}`);
    else this.log.debug({ pid }, `started ${server.plan.name}`);
    this.supervisors.push(supervise(server, pid, this.log, this.supervising.signal));
    return adopted;
  }

  /** The URL of the station's PostgreSQL, which is the embedded one unless the settings name one. */
  async startPostgres(signal: AbortSignal): Promise<string> {
    if (this.settings.DATABASE_URL) return this.settings.DATABASE_URL;
    await this.keep(this.postgres.server, signal);
    return postgresUrl(this.postgres.server.plan.dir);
  }

  async startRedis(signal: AbortSignal): Promise<string> {
    if (this.settings.REDIS_URL) return this.settings.REDIS_URL;
    await this.keep(this.redis, signal);
    return redisUrl(this.redis.plan.dir);
  }

  async startMpd(server: Server, signal: AbortSignal): Promise<void> {
    this.startedMpd = !(await this.keep(server, signal));
    await rescanLibrary(server.plan.dir);
  }

  /** Stops a private MPD that a killed station left behind, and that nothing will feed any more. */
  async dismissMpd(): Promise<void> {
    if (this.mpd.pid() === undefined || this.settings.MPD_HOST === mpdSocket(this.mpd.plan.dir))
      return;
    this.log.info("stopping the private MPD of an earlier start");
    await this.mpd.stop();
  }

  /**
   * Stops the servers. After a failure the music has to go on, so an MPD that was on air stays:
   * one that this station played on, or one that it found running.
   */
  async close(outcome: "stopped" | "failed on air" | "failed to start"): Promise<void> {
    this.supervising.abort();
    await Promise.allSettled(this.supervisors);
    const keepMpd =
      outcome === "failed on air" || (outcome === "failed to start" && !this.startedMpd);
    this.lock.giveUpServers();
    await Promise.all([this.postgres.release(), this.redis.stop(), keepMpd || this.mpd.stop()]);
    if (this.mpd.pid() !== undefined)
      this.log.warn("the private MPD plays on until the next start");
    this.lock.release();
  }
}
