import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import type { ServerPlan } from "./server.js";
import { shortPath } from "./short-path.js";
import { replies } from "./socket-probe.js";

const SOCKET = "redis.sock";

const TUNING = {
  port: 0,
  unixsocket: SOCKET,
  unixsocketperm: 700,
  // Nothing is kept on disk: the jobs are rebuilt from PostgreSQL.
  save: "",
  appendonly: "no",
  // A delayed job is late by up to one tick.
  hz: 100,
  "maxmemory-policy": "noeviction",
};

export function redisSocket(dir: string): string {
  return join(shortPath(dir), SOCKET);
}

export function redisUrl(dir: string): string {
  return `unix://${redisSocket(dir)}`;
}

/** A Redis on a socket in `dir`. */
export function redisPlan(dir: string, extra: Record<string, string | number> = {}): ServerPlan {
  return {
    name: "Redis",
    dir,
    stopSignal: "SIGTERM",
    hangLimitMs: 10_000,
    async prepare() {
      await mkdir(dir, { recursive: true, mode: 0o700 });
      const args = Object.entries({ ...TUNING, ...extra }).flatMap(([key, to]) => [
        `--${key}`,
        `${to}`,
      ]);
      return { command: "redis-server", args };
    },
    answers: () => replies({ path: redisSocket(dir) }, "PING\r\n", /^(\+PONG|-NOAUTH)/),
  };
}
