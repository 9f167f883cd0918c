import { z } from "zod";
import { openApiDocument } from "./openapi.js";
import { type Operation, operation } from "./operation.js";
import { accountOperations } from "./operations/accounts.js";
import { actionOperations } from "./operations/actions.js";
import { alarmOperations } from "./operations/alarms.js";
import { consoleOperations } from "./operations/console.js";
import { historyOperations } from "./operations/history.js";
import { onAirOperations } from "./operations/on-air.js";
import { programmeOperations } from "./operations/programme.js";
import { sessionOperations } from "./operations/session.js";
import { systemOperations } from "./operations/system.js";

/** The whole API. */
export const operations: Operation[] = [
  ...alarmOperations,
  ...actionOperations,
  ...onAirOperations,
  ...historyOperations,
  ...programmeOperations,
  ...consoleOperations,
  ...systemOperations,
  ...sessionOperations,
  ...accountOperations,
  operation({
    name: "openapi",
    method: "GET",
    path: "/openapi.json",
    summary: "This API, as OpenAPI 3.1",
    need: "viewer",
    input: z.object({}),
    output: z.record(z.string(), z.unknown()),
    run: async (_, { station }) => openApiDocument(operations, station),
  }),
];
