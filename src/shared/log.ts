import { destination, type Logger, pino, stdTimeFunctions } from "pino";

export type Log = Logger;

/** Logs go to stderr: readable on a terminal, and one JSON object a line otherwise. */
export async function createLog(debug: boolean): Promise<Log> {
  const options = {
    level: debug ? "debug" : "info",
    base: undefined,
    timestamp: stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
  };
  if (!process.stderr.isTTY) return pino(options, destination({ dest: 2, sync: true }));
  const { build } = await import("pino-pretty");
  const readable = { translateTime: "SYS:HH:MM:ss", singleLine: true };
  return pino(options, build({ ...readable, destination: 2, sync: true }));
}
