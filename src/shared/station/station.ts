import type { Alerts } from "../alerts/alerts.js";
import type { Webhooks } from "../alerts/webhooks.js";
import type { Clock } from "../clock.js";
import type { Settings } from "../config/settings.js";
import type { Database } from "../database/database.js";
import type { Registry } from "../kinds/registry.js";
import type { Log } from "../log.js";
import type { SharedConnection } from "../mpd/shared-connection.js";
import type { Queues } from "../queues/queues.js";
import type { Spool } from "../spool/spool.js";
import type { Zone } from "../timegen/zone.js";
import type { Metrics } from "./metrics.js";
import type { NoticeListener } from "./notice-listener.js";

/** What it takes to read and change the stored schedule. Commands have this much. */
export interface Store {
  settings: Settings;
  zone: Zone;
  clock: Clock;
  log: Log;
  registry: Registry;
  db: Database;
  spool: Spool;
  /** For reading. Only the player changes MPD, on a connection of its own. */
  mpd: SharedConnection;
}

/** What every role is started with. */
export interface Station extends Store {
  /** Names this process among the station's. */
  processId: string;
  databaseUrl: string;
  queues: Queues;
  notices: NoticeListener;
  metrics: Metrics;
  alerts: Alerts;
  webhooks: Webhooks;
}

export type RoleName = "scheduler" | "worker" | "player" | "web";

export interface Role {
  /** What keeps it from working, if anything. Standing by for a lease is no obstacle. */
  obstacle(): string | undefined;
  stop(): Promise<void>;
}
