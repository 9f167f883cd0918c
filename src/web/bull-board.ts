import type { RequestHandler } from "express";
import { QUEUE_NAMES } from "../shared/queues/jobs.js";
import type { Station } from "../shared/station/station.js";
import type { Services } from "./api/operation.js";

/** Its page links a font on another host, which this keeps the browser from fetching. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'";

async function createBoard({ queues, settings }: Station): Promise<RequestHandler> {
  const [{ createBullBoard }, { BullMQAdapter }, { ExpressAdapter }] = await Promise.all([
    import("@bull-board/api"),
    import("@bull-board/api/bullMQAdapter"),
    import("@bull-board/express"),
  ]);
  const serverAdapter = new ExpressAdapter().setBasePath(`${settings.ROUTE_PREFIX}/queues`);
  createBullBoard({
    serverAdapter,
    queues: QUEUE_NAMES.map((name) => new BullMQAdapter(queues.queue(name))),
    options: { uiConfig: { boardTitle: "Rigira" } },
  });
  return serverAdapter.getRouter();
}

/** Bull Board, for admins. It is loaded on first use, to keep an idle station small. */
export function bullBoard({ station, gate }: Services): RequestHandler {
  let board: Promise<RequestHandler> | undefined;
  return async (request, response, next) => {
    await gate.admit(request, "admin");
    board ??= createBoard(station);
    response.set("content-security-policy", POLICY);
    (await board)(request, response, next);
  };
}
