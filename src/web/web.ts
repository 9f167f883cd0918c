import { createServer } from "node:http";
import express, { type ErrorRequestHandler, type Express, Router } from "express";
import helmet from "helmet";
import { NotFound } from "../shared/errors.js";
import { giveWay } from "../shared/right-of-way.js";
import { answerMonitor, listen, MONITOR_PATHS, type Monitor } from "../shared/station/monitor.js";
import type { Role, Station } from "../shared/station/station.js";
import type { Services, Tools } from "./api/operation.js";
import { problemOf } from "./api/problems.js";
import { restRouter } from "./api/rest.js";
import { operations } from "./api/table.js";
import { Sockets } from "./api/websocket.js";
import { bullBoard } from "./bull-board.js";
import { consoleRouter } from "./console-routes.js";
import { larigiraRouter } from "./larigira-routes.js";

const SLOW_UPLOAD_MS = 2 * 3_600_000;

function sendProblem(station: Station): ErrorRequestHandler {
  return (error, request, response, _next) => {
    if (response.headersSent) {
      response.destroy();
      return;
    }
    const problem = problemOf(error, station);
    if (problem.status === 401) response.set("www-authenticate", "Bearer");
    // Otherwise the rest of a body that was refused would still be read.
    if (!request.complete) response.set("connection", "close");
    response.status(problem.status).type("application/problem+json").json(problem);
  };
}

function createApp(monitor: Monitor, services: Services): Express {
  const { station, gate } = services;
  const routes = Router()
    .get(MONITOR_PATHS, (request, response) =>
      answerMonitor(monitor, request.path, request, response),
    )
    .use("/api/v1", restRouter(operations, services))
    .use(larigiraRouter(services))
    .use("/queues", bullBoard(services))
    .use(consoleRouter(services));

  const app = express().set("etag", false).set("trust proxy", "loopback, uniquelocal");
  app.use((_request, _response, next) => giveWay().then(() => next()));
  app.use(
    helmet({
      // Pages set a wider policy of their own. HSTS is the business of the proxy that has the certificate.
      contentSecurityPolicy: {
        useDefaults: false,
        directives: { defaultSrc: "'none'", frameAncestors: "'none'" },
      },
      strictTransportSecurity: false,
      // With `no-referrer`, a browser would send `Origin: null` from the console's own pages.
      referrerPolicy: { policy: "same-origin" },
    }),
  );
  // A proxy may pass the prefix on, or strip it.
  if (station.settings.ROUTE_PREFIX) app.use(station.settings.ROUTE_PREFIX, routes);
  app.use(routes, async (request: express.Request) => {
    await gate.admit(request, "viewer");
    throw new NotFound(`there is nothing at ${request.path}`);
  });
  return app.use(sendProblem(station));
}

/** The web role: the API, the console and Bull Board. It changes MPD only by way of the player. */
export async function startWeb(monitor: Monitor, tools: Tools): Promise<Role & { url: string }> {
  const { station, gate } = monitor;
  const { HTTP_ADDRESS, HTTP_PORT, ROUTE_PREFIX } = station.settings;
  await gate.checkAddress("HTTP_ADDRESS", HTTP_ADDRESS);
  const services = { station, gate, tools };
  const server = createServer({ requestTimeout: SLOW_UPLOAD_MS }, createApp(monitor, services));
  const origin = await listen(server, "HTTP", HTTP_ADDRESS, HTTP_PORT);
  const sockets = new Sockets(server, operations, services);
  return {
    url: origin + ROUTE_PREFIX,
    obstacle: () => undefined,
    async stop() {
      sockets.close();
      server.close().closeAllConnections();
    },
  };
}
