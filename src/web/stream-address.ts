import { isLoopback } from "../shared/access/request-origin.js";
import type { Settings } from "../shared/config/settings.js";

const EVERY_INTERFACE: Record<string, string> = { "0.0.0.0": "127.0.0.1", "[::]": "[::1]" };

/**
 * Where the station's stream is. An address on this machine would mean another machine to a
 * browser, and a login in the URL is not the browser's to see: the web role relays those.
 */
export function streamAddress({
  STREAM_URL,
}: Settings): { url: URL; relayed: boolean } | undefined {
  const url = URL.parse(STREAM_URL ?? "");
  if (!url || !["http:", "https:"].includes(url.protocol)) return undefined;
  url.hostname = EVERY_INTERFACE[url.hostname] ?? url.hostname;
  return { url, relayed: isLoopback(url.hostname) || url.username !== "" };
}
