// `/healthz`, `/readyz` and `/metrics`, which every process serves.
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { Forbidden, type Gate, Unauthenticated } from "../access/gate.js";
import { codeOf, messageOf, UserError } from "../errors.js";
import type { Station } from "./station.js";

export const MONITOR_PATHS = ["/healthz", "/readyz", "/metrics"];

export interface Monitor {
  station: Station;
  gate: Gate;
  /** What keeps the roles in this process from working. */
  obstacles(): string[];
}

function sendJson(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

/** Throws when the caller may not see the metrics. */
export async function answerMonitor(
  { station, gate, obstacles }: Monitor,
  path: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (path === "/healthz") return sendJson(response, 200, { status: "ok" });
  if (path === "/readyz") {
    const found = obstacles();
    return sendJson(response, found.length > 0 ? 503 : 200, {
      ready: found.length === 0,
      obstacles: found,
    });
  }
  if (path !== "/metrics") return sendJson(response, 404, { paths: MONITOR_PATHS });
  await gate.admit(request, "viewer");
  const { registry } = station.metrics;
  const text = await registry.metrics();
  response.writeHead(200, { "content-type": registry.contentType }).end(text);
}

/** Listens, and returns the URL. `settingPrefix` names the settings to mend if it cannot. */
export async function listen(
  server: Server,
  settingPrefix: string,
  address: string,
  port: number,
): Promise<string> {
  try {
    await once(server.listen(port, address), "listening");
  } catch (error) {
    const cause =
      codeOf(error) === "EADDRINUSE" ? "another program uses that port" : messageOf(error);
    throw new UserError(
      `cannot listen on ${address}:${port}: ${cause}; set RIGIRA_${settingPrefix}_PORT or RIGIRA_${settingPrefix}_ADDRESS`,
    );
  }
  const host = address.includes(":") ? `[${address}]` : address;
  return `http://${host}:${(server.address() as AddressInfo).port}`;
}

/** For a process without the web role. */
export async function serveMonitor(monitor: Monitor): Promise<{ url: string; close(): void }> {
  const { METRICS_ADDRESS, METRICS_PORT } = monitor.station.settings;
  await monitor.gate.checkAddress("METRICS_ADDRESS", METRICS_ADDRESS);
  const server = createServer((request, response) => {
    answerMonitor(monitor, request.url?.split("?")[0] ?? "", request, response).catch(
      (error: unknown) => {
        const status =
          error instanceof Unauthenticated ? 401 : error instanceof Forbidden ? 403 : 503;
        sendJson(response, status, {
          status,
          detail: status === 503 ? "PostgreSQL is away" : messageOf(error),
        });
      },
    );
  });
  const url = await listen(server, "METRICS", METRICS_ADDRESS, METRICS_PORT);
  return { url, close: () => server.close().closeAllConnections() };
}
