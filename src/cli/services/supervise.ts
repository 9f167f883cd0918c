import { copyFile, stat, truncate } from "node:fs/promises";
import { pause, untilBeat } from "../../shared/clock.js";
import { messageOf } from "../../shared/errors.js";
import type { Log } from "../../shared/log.js";
import type { Server } from "./server.js";

const PROBE_MS = 4000;
/** A server that has lasted this long is restarted without delay. */
const STABLE_MS = 10_000;
const MAX_BACKOFF_MS = 10_000;
const MAX_LOG_BYTES = 5 * 1024 ** 2;

/** The server appends to its log, so the file can be emptied under it. */
async function rotateLog(file: string): Promise<void> {
  if ((await stat(file)).size < MAX_LOG_BYTES) return;
  await copyFile(file, `${file}.1`).finally(() => truncate(file));
}

/** Returns when the server is lost, with the reason, or when `signal` aborts. */
async function watch(server: Server, pid: number, signal: AbortSignal): Promise<string> {
  const { hangLimitMs } = server.plan;
  // Counted in probes, not by the clock, so that a pause of this process is not taken for a hang.
  let silentMs = 0;
  while ((await server.livesFor(pid, untilBeat(PROBE_MS), signal)) && !signal.aborted) {
    await rotateLog(server.logFile).catch(() => {});
    if (hangLimitMs === undefined) continue;
    silentMs = (await server.plan.answers().catch(() => true)) ? 0 : silentMs + PROBE_MS;
    if (silentMs >= hangLimitMs) {
      await server.kill();
      return "stopped answering";
    }
  }
  return "has died";
}

/** Keeps a started server running until `signal` aborts. It is left running then. */
export async function supervise(
  server: Server,
  firstPid: number,
  log: Log,
  signal: AbortSignal,
): Promise<void> {
  const { name } = server.plan;
  let pid: number | undefined = firstPid;
  let quickFailures = 0;
  while (!signal.aborted) {
    if (pid !== undefined) {
      const sinceMs = performance.now();
      const reason = await watch(server, pid, signal);
      if (signal.aborted) return;
      if (performance.now() - sinceMs > STABLE_MS) quickFailures = 0;
      log.warn(`${name} ${reason} and is being restarted; its log is ${server.logFile}`);
    }
    if (quickFailures > 2) await pause(Math.min(2 ** quickFailures * 50, MAX_BACKOFF_MS), signal);
    if (signal.aborted) return;
    quickFailures++;
    pid = await server.start(signal).then(
      (started) => started.pid,
      (error: unknown) => void log.error(messageOf(error)),
    );
  }
}
