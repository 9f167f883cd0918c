import { type LoadedSettings, loadSettings } from "../shared/config/load-settings.js";
import { createLog, type Log } from "../shared/log.js";

/** The option that every command takes. */
export interface CommonOptions {
  config?: string;
}

export type Context = Pick<LoadedSettings, "settings" | "sources"> & { log: Log };

export async function loadContext({ config }: CommonOptions): Promise<Context> {
  const { settings, sources, warnings } = loadSettings(process.env, config);
  const log = await createLog(settings.DEBUG);
  for (const warning of warnings) log.warn(warning);
  return { settings, sources, log };
}
