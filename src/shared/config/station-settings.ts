import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { IANAZone } from "luxon";
import {
  bytes,
  converted,
  flag,
  integer,
  list,
  path,
  seconds,
  text,
  url,
} from "./setting-types.js";

function defaultDataDir(): string {
  if (process.getuid?.() === 0) return "/var/lib/rigira";
  return join(process.env.XDG_DATA_HOME || join(homedir(), ".local/share"), "rigira");
}

export function larigiraConfigDir(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "larigira");
}

function systemZone(): string {
  const name = Intl.DateTimeFormat().resolvedOptions().timeZone;
  return IANAZone.isValidZone(name) ? name : "UTC";
}

const zone = converted("an IANA time zone such as Europe/Rome", (name) =>
  IANAZone.isValidZone(name)
    ? Intl.DateTimeFormat("en", { timeZone: name }).resolvedOptions().timeZone
    : undefined,
);

/** Where the station keeps things, and how it is run. */
export const stationSettings = {
  DATA_DIR: path.default(defaultDataDir),
  DATABASE_URL: url("postgresql", "postgres").optional(),
  REDIS_URL: url("redis", "rediss", "unix").optional(),
  TMPDIR: path.default(tmpdir),
  SPOOL_DIR: path.optional(),
  TIMEZONE: zone.default(systemZone),
  DEBUG: flag.default(false),
  PLUGINS: list(text).default([]),
  DB_URI: path.default(() => join(larigiraConfigDir(), "db.json")),
  EVENT_TICK_SECS: seconds(0.1, 3600).default(30),
  HISTORY_DAYS: integer(0, 36_500).default(400),
  LOW_DISK_SPACE: bytes.default(500 * 1024 ** 2),
  METRICS_ADDRESS: text.default("127.0.0.1"),
  METRICS_PORT: integer(0, 65_535).default(0),
  WEBHOOK_URLS: list(url("http", "https")).default([]),
  WEBHOOK_SECRET: text.optional(),
  WEBHOOK_NOW_PLAYING: flag.default(false),
};
