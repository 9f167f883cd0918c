import { absolutePath } from "../config/setting-types.js";
import type { Settings } from "../config/settings.js";

export type MpdAddress = { password?: string } & (
  | { path: string }
  | { host: string; port: number }
);

/** Reads `MPD_HOST` as `mpc` does: a host, a socket path or `@abstract`, after `password@`. */
export function mpdAddress(settings: Pick<Settings, "MPD_HOST" | "MPD_PORT">): MpdAddress {
  const written = settings.MPD_HOST;
  const [, password, place = written] =
    /^([^/~@].*?)@([/~@].*)$/.exec(written) ?? /^([^/~@].*)@([^@]+)$/.exec(written) ?? [];
  if (place.startsWith("@")) return { password, path: `\0${place.slice(1)}` };
  if (place.includes("/")) return { password, path: absolutePath(place) };
  return { password, host: place, port: settings.MPD_PORT };
}

/** The address without its password. */
export function describeAddress(address: MpdAddress): string {
  return "path" in address ? address.path.replace("\0", "@") : `${address.host}:${address.port}`;
}
