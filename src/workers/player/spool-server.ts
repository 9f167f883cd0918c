// MPD takes local files over its socket only. Over TCP it fetches them from here.
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { codeOf } from "../../shared/errors.js";
import type { Store } from "../../shared/station/station.js";

const FIRST_PORT = 20_000;
const PORT_RANGE = 10_000;

async function listen(server: Server, port: number, host: string): Promise<void> {
  server.listen(port, host);
  await once(server, "listening");
}

/** Serves the spool's items, with ranges. Their names cannot be guessed, and are never listed. */
export class SpoolServer {
  #server: Server | undefined;
  #baseUrl: string | undefined;

  constructor(private readonly store: Store) {}

  /** `localAddress` is this host's address as MPD sees it. Returns the URL that names follow. */
  async open(localAddress: string): Promise<string> {
    if (this.#baseUrl) return this.#baseUrl;
    const { settings, spool } = this.store;
    const { default: send } = await import("send");
    const server = createServer((request, response) => {
      const name = request.url?.split("/").at(-1) ?? "";
      const isItem = spool.ownerOf(name) !== undefined && !name.endsWith(".part");
      if (!isItem || (request.method !== "GET" && request.method !== "HEAD")) {
        response.writeHead(404).end();
        return;
      }
      send(request, name, { root: spool.dir }).pipe(response);
    });
    const host = settings.SPOOL_HTTP_ADDRESS ?? localAddress;
    // The same port each time keeps the URLs in MPD's queue good across a restart.
    const usualPort = FIRST_PORT + (Number.parseInt(spool.stationId, 16) % PORT_RANGE);
    await listen(server, settings.SPOOL_HTTP_PORT || usualPort, host).catch((error: unknown) => {
      if (settings.SPOOL_HTTP_PORT || codeOf(error) !== "EADDRINUSE") throw error;
      return listen(server, 0, host);
    });
    const { port } = server.address() as AddressInfo;
    const name = localAddress.includes(":") ? `[${localAddress}]` : localAddress;
    this.#server = server;
    this.#baseUrl = settings.SPOOL_HTTP_URL?.replace(/\/+$/, "") ?? `http://${name}:${port}`;
    return this.#baseUrl;
  }

  close(): void {
    this.#server?.close().closeAllConnections();
  }
}
