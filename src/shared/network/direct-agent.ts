import http from "node:http";
import https from "node:https";
import type { Socket } from "node:net";

const READ_BUFFER_BYTES = 256 * 1024;

/**
 * An agent for one connection without a proxy. Its socket reads into one large buffer, where the
 * default allocates 64 kB for each read; that halves the work of a large download. The buffer can be
 * used again because the HTTP parser copies what it keeps.
 */
export function directAgent(url: URL): http.Agent {
  const buffer = Buffer.allocUnsafe(READ_BUFFER_BYTES);
  function callback(this: Socket, length: number): boolean {
    this.emit("data", buffer.subarray(0, length));
    return true;
  }
  const options = { keepAlive: false, onread: { buffer, callback } };
  return url.protocol === "https:" ? new https.Agent(options) : new http.Agent(options);
}
