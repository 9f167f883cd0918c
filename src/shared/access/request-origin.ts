// What a request's headers say about where it comes from.
import type { IncomingMessage } from "node:http";
import { isIPv4 } from "node:net";

export function isLoopback(host: string): boolean {
  const bare = host
    .trim()
    .toLowerCase()
    .replace(/^\[|\]$/g, "")
    .replace(/^::ffff:/, "");
  return bare === "localhost" || bare === "::1" || (isIPv4(bare) && bare.startsWith("127."));
}

/** The `Host` must be local too, or a site could point its own name at 127.0.0.1. */
export function isLocalRequest({ socket, headers }: IncomingMessage): boolean {
  const forwardedFor = headers["x-forwarded-for"]?.toString().split(",") ?? [];
  const host = URL.parse(`http://${headers.host}`)?.hostname ?? "";
  return [socket.remoteAddress ?? "", host, ...forwardedFor].every(isLoopback);
}

/** Whether a page of another site made the browser send it. Other clients send neither header. */
export function isCrossSite({ headers }: IncomingMessage): boolean {
  const site = headers["sec-fetch-site"];
  if (site === "same-origin") return false;
  if (headers.origin === undefined) {
    // Following a link from elsewhere is harmless.
    return site !== undefined && site !== "none" && headers["sec-fetch-mode"] !== "navigate";
  }
  const host = URL.parse(headers.origin)?.host;
  return host === undefined || ![headers.host, headers["x-forwarded-host"]].includes(host);
}
