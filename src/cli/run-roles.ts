import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { hostname } from "node:os";
import { Gate } from "../shared/access/gate.js";
import { Alerts } from "../shared/alerts/alerts.js";
import { Webhooks } from "../shared/alerts/webhooks.js";
import { pause, within } from "../shared/clock.js";
import type { Settings } from "../shared/config/settings.js";
import { messageOf, UserError } from "../shared/errors.js";
import type { Log } from "../shared/log.js";
import { Queues } from "../shared/queues/queues.js";
import { registerStationMetrics } from "../shared/station/figures.js";
import { startHeartbeat } from "../shared/station/heartbeat.js";
import { Metrics } from "../shared/station/metrics.js";
import { type Monitor, serveMonitor } from "../shared/station/monitor.js";
import { NoticeListener } from "../shared/station/notice-listener.js";
import { publish } from "../shared/station/notices.js";
import type { Role, RoleName, Station, Store } from "../shared/station/station.js";
import { importAtFirstStart } from "../shared/transfer/import-schedule.js";
import type { WorkerQueue } from "../workers/worker.js";
import { checkSettingsAgainst } from "./check-settings.js";
import { closeStore, migrateWhenUp, openStore } from "./open-store.js";
import { notifySystemd } from "./services/notify-systemd.js";
import { keepHeapSmall } from "./small-heap.js";
import { webTools } from "./web-tools.js";

const READY_POLL_MS = 25;
const CLOSE_TIMEOUT_MS = 2000;

export interface RunOptions {
  signal: AbortSignal;
  /** The queues that the worker role takes. @default all of them */
  queues?: WorkerQueue[];
  beforeRoles?: (station: Station) => Promise<void>;
  onReady?: (info: { webUrl: string | undefined }) => void;
}

function openStation(store: Store, databaseUrl: string, redisUrl: string): Station {
  const { settings, clock, log, spool } = store;
  const webhooks = new Webhooks(settings, clock, log);
  return {
    ...store,
    databaseUrl,
    webhooks,
    processId: `${hostname()}-${process.pid}-${randomBytes(2).toString("hex")}`,
    queues: new Queues(redisUrl, spool.stationId, log),
    notices: new NoticeListener(databaseUrl, log),
    metrics: new Metrics(),
    alerts: new Alerts(store, webhooks),
  };
}

async function closeStation(station: Station): Promise<void> {
  station.webhooks.close();
  station.queues.close();
  await Promise.all([station.notices.close(), station.alerts.stop()]);
  await closeStore(station);
}

/** Each role's code is loaded only by a process that runs it. */
async function startRole(
  name: Exclude<RoleName, "web">,
  station: Station,
  queues: WorkerQueue[],
): Promise<Role> {
  if (name === "scheduler")
    return (await import("../producer/scheduler.js")).startScheduler(station);
  if (name === "player") return (await import("../workers/player/player.js")).startPlayer(station);
  return (await import("../workers/worker.js")).startWorker(station, queues);
}

/** Binds before any other role starts, so that a taken port stops the start cleanly. */
async function serveHttp(withWeb: boolean, monitor: Monitor): Promise<Role & { url: string }> {
  if (withWeb) return (await import("../web/web.js")).startWeb(monitor, webTools(monitor.station));
  const { url, close } = await serveMonitor(monitor);
  return { url, obstacle: () => undefined, stop: async () => close() };
}

function handleProcessEvents({ db, log }: Station): void {
  for (const signal of ["SIGHUP", "SIGALRM"]) {
    process.on(signal, () => {
      log.info(`${signal}: checking the queue and planning again`);
      publish(db, { type: "refresh" }).catch((error: unknown) => log.warn(messageOf(error)));
    });
  }
  // A plugin's stray promise is no reason to go off air.
  process.on("unhandledRejection", (error) =>
    log.error({ err: error }, "an error was not handled"),
  );
}

/** Runs roles in this process until `signal` aborts. */
export async function runRoles(
  names: RoleName[],
  settings: Settings,
  log: Log,
  options: RunOptions,
): Promise<void> {
  keepHeapSmall();
  const { DATABASE_URL, REDIS_URL } = settings;
  const { signal } = options;
  if (!DATABASE_URL || !REDIS_URL) throw new UserError("set DATABASE_URL and REDIS_URL");
  await migrateWhenUp(DATABASE_URL, log, signal);
  if (signal.aborted) return;
  const station = openStation(
    await openStore(settings, DATABASE_URL, log),
    DATABASE_URL,
    REDIS_URL,
  );
  const running: Role[] = [];
  const obstacles = (): string[] =>
    [
      running.length < names.length + Number(!names.includes("web"))
        ? "the roles are starting"
        : undefined,
      station.notices.connected ? undefined : "PostgreSQL cannot be reached",
      station.queues.connected ? undefined : "Redis cannot be reached",
      ...running.map((role) => role.obstacle()),
    ].filter((obstacle) => obstacle !== undefined);
  let heartbeat: { stop(): Promise<void>; wake(): void } | undefined;

  try {
    checkSettingsAgainst(station.registry, settings);
    if (names.includes("worker") || names.includes("player")) await station.spool.ensure();
    if (names.includes("scheduler")) await importAtFirstStart(station);
    await options.beforeRoles?.(station);
    registerStationMetrics(station);
    handleProcessEvents(station);

    const http = await serveHttp(names.includes("web"), {
      station,
      gate: new Gate(station),
      obstacles,
    });
    running.push(http);
    log.info(`${names.join(", ")}: listening on ${http.url}`);
    const queues = names.includes("worker")
      ? (options.queues ?? ["audiogen", "download", "filler"])
      : [];
    for (const name of names)
      if (name !== "web") running.push(await startRole(name, station, queues));
    heartbeat = startHeartbeat(station, {
      roles: names,
      queues,
      metricsUrl: `${http.url}/metrics`,
      obstacles,
    });

    while (!signal.aborted && obstacles().length > 0) await pause(READY_POLL_MS, signal);
    if (signal.aborted) return;
    heartbeat.wake();
    options.onReady?.({ webUrl: names.includes("web") ? http.url : undefined });
    await notifySystemd("READY=1");
    if (!signal.aborted) await once(signal, "abort");
    await notifySystemd("STOPPING=1");
  } finally {
    await Promise.all(running.map((role) => role.stop()));
    const closing = (async () => {
      await heartbeat?.stop();
      await closeStation(station);
    })();
    await within(CLOSE_TIMEOUT_MS, "PostgreSQL", closing).catch(() => {});
  }
}
