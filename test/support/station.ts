import { join } from "node:path";
import { apiClient } from "./api-client.js";
import { type CliOptions, type CliProcess, runCli, spawnCli, type TestSettings } from "./cli.js";
import { freePort } from "./free-port.js";
import { type MpdOptions, startMpd, type TestPlayer } from "./mpd.js";
import { createDatabase, type TestDatabase } from "./postgres.js";
import { startRedis, type TestRedis } from "./redis.js";
import { tempDir } from "./temp-dir.js";
import { waitFor } from "./wait-for.js";

export interface StationOptions<Player> {
  settings?: TestSettings;
  env?: NodeJS.ProcessEnv;
  /** Options for a new MPD, or an MPD or Mopidy that already runs. */
  mpd?: MpdOptions | Player;
  /** The default is a new database on the shared server. Pass `startPostgres()` for faults. */
  database?: TestDatabase;
  redis?: TestRedis;
  /**
   * One process for each entry, such as `["scheduler", "worker --queues download", "web"]`. The
   * default is `["start"]`; with `[]` only the servers start.
   */
  roles?: string[];
}

const servesHttp = (role: string) => /^(start|web)\b/.test(role);

/** Real servers and the real command. It returns once `/readyz` says 200, if a role serves that. */
export async function startStation<
  Player extends TestPlayer = Awaited<ReturnType<typeof startMpd>>,
>(options: StationOptions<Player> = {}) {
  const given = options.mpd ?? {};
  const [mpd, database, redis, port] = await Promise.all([
    ("pcm" in given ? given : startMpd(given)) as Player | Promise<Player>,
    options.database ?? createDatabase(),
    options.redis ?? startRedis(),
    freePort(),
  ]);
  const dir = tempDir();
  const settings: TestSettings = {
    ...mpd.settings,
    DATABASE_URL: database.url,
    REDIS_URL: redis.url,
    DATA_DIR: join(dir, "data"),
    SPOOL_DIR: join(dir, "spool"),
    HTTP_PORT: port,
    ...options.settings,
  };
  const url = `http://127.0.0.1:${settings.HTTP_PORT}${settings.ROUTE_PREFIX ?? ""}`;
  const api = apiClient(url);
  const processes: CliProcess[] = [];
  const logs = () => processes.map((running) => running.stderr).join("");
  const withSettings = (more: CliOptions): CliOptions => ({
    ...more,
    env: { ...options.env, ...more.env },
    settings: { ...settings, ...more.settings },
  });

  /** Starts a further process of this station, or one again after it was stopped. */
  function spawn(role: string, more: CliOptions = {}): CliProcess {
    const running = spawnCli(role.split(" "), withSettings(more));
    processes.push(running);
    return running;
  }

  /** Waits for `/readyz`, and fails at once if one of `watched` exits first. */
  async function ready(watched = processes.filter((running) => !running.result)): Promise<void> {
    const exited = () => watched.some((running) => running.result);
    await waitFor(async () => exited() || (await api("GET", "/readyz")).status === 200, {
      what: "the station to be ready",
      timeoutMs: 60_000,
      everyMs: 50,
      explain: logs,
    });
    if (exited()) throw new Error(`the station exited:\n${logs()}`);
  }

  const roles = options.roles ?? ["start"];
  for (const role of roles) spawn(role);
  if (roles.some(servesHttp)) await ready();

  return {
    api,
    url,
    mpd,
    pcm: mpd.pcm,
    database,
    redis,
    settings,
    processes,
    logs,
    spawn,
    ready,
    spoolDir: String(settings.SPOOL_DIR),
    /** Runs a command, such as `["status"]`, with this station's settings. */
    run: (args: string[], more: CliOptions = {}) => runCli(args, withSettings(more)),
    /** Stops every process with SIGTERM. The servers go on. */
    stop: () => Promise.all(processes.map((running) => running.stop())),
  };
}

export type TestStation = Awaited<ReturnType<typeof startStation>>;
