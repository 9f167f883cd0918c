import { type Request, type Response, Router } from "express";
import { OutdatedVersion } from "../../shared/errors.js";
import { invalid } from "../../shared/kinds/validate.js";
import { isJsonObject } from "../../shared/text/json.js";
import { takesJson } from "./openapi.js";
import {
  type Call,
  invoke,
  type JsonOperation,
  needOf,
  type Operation,
  perform,
  type Services,
} from "./operation.js";
import { HttpError } from "./problems.js";
import { readJson } from "./request-body.js";

function expectedVersionOf(request: Request): number | undefined {
  const header = request.get("if-match")?.trim();
  if (header === undefined || header === "*") return undefined;
  // A proxy that compresses answers makes their ETags weak.
  const version = /^(?:W\/)?"?(\d{1,9})"?$/.exec(header)?.[1];
  if (version === undefined)
    throw new OutdatedVersion("If-Match should hold the ETag of an earlier answer");
  return Number(version);
}

async function inputOf(
  operation: Operation,
  request: Request,
  response: Response,
): Promise<unknown> {
  if (!takesJson(operation)) {
    const query = Object.entries(request.query).filter(([, value]) => value !== "");
    return { ...Object.fromEntries(query), ...request.params };
  }
  const body = (await readJson(request, response)) ?? {};
  if (!isJsonObject(body)) throw invalid("", "the request body should be a JSON object");
  return { ...body, ...request.params };
}

function answer(
  operation: JsonOperation,
  result: unknown,
  request: Request,
  response: Response,
): void {
  if (result === null) {
    response.status(204).end();
    return;
  }
  const { id, version } = isJsonObject(result) ? result : {};
  if (typeof version === "number") response.set("etag", `"${version}"`);
  if (operation.status === 201 && id !== undefined) {
    response.location(`${request.baseUrl}${operation.path.replace("/events", "/alarms")}/${id}`);
  }
  // Not `json()`: it would answer 304 for an unchanged version whose next ring has moved on.
  response
    .status(operation.status ?? 200)
    .type("json")
    .end(JSON.stringify(result));
}

/** The routes under `/api/v1`. */
export function restRouter(operations: Operation[], services: Services): Router {
  const router = Router();
  for (const path of new Set(operations.map((operation) => operation.path))) {
    const here = operations.filter((operation) => operation.path === path);
    router.all(path, async (request, response) => {
      const method = request.method === "HEAD" ? "GET" : request.method;
      const operation = here.find((candidate) => candidate.method === method);
      const need = operation ? needOf(operation, services.station.settings) : "viewer";
      const isPublic = need === "anyone" && operation?.name === "now_playing";
      const caller = isPublic ? undefined : await services.gate.admit(request, need);
      if (!operation) {
        const allowed = here.map((candidate) => candidate.method).join(", ");
        response.set("allow", allowed);
        throw new HttpError(405, `${path} takes ${allowed}`);
      }
      response.set("cache-control", "no-store");
      if (isPublic)
        response.set({
          "access-control-allow-origin": "*",
          "cross-origin-resource-policy": "cross-origin",
        });

      const call: Call = { ...services, caller, expectedVersion: expectedVersionOf(request) };
      const input = await inputOf(operation, request, response);
      if ("run" in operation)
        answer(operation, await invoke(operation, input, call), request, response);
      else
        await perform(operation, input, call, (parsed) =>
          operation.respond(parsed, call, request, response),
        );
    });
  }
  return router;
}
