// An operation is defined once. The REST routes, OpenAPI and JSON-RPC are all made from it.

import type { Request, Response } from "express";
import type { z } from "zod";
import { recordChange } from "../../shared/access/changes.js";
import {
  type Caller,
  type Gate,
  hasRole,
  type Need,
  requireRole,
} from "../../shared/access/gate.js";
import type { Settings } from "../../shared/config/settings.js";
import type { Item } from "../../shared/items/item.js";
import type { Audiospec } from "../../shared/kinds/audiospec.js";
import { validate } from "../../shared/kinds/validate.js";
import { giveWay } from "../../shared/right-of-way.js";
import type { Finding, Simulation, SimulationRequest } from "../../shared/station/reports.js";
import type { Station } from "../../shared/station/station.js";
import { isJsonObject } from "../../shared/text/json.js";

/** Work that needs another role's logic. `cli` provides it. */
export interface Tools {
  simulate(request: SimulationRequest): Promise<Simulation>;
  diagnose(): Promise<Finding[]>;
  /** Prepares audio off air. Its spool files belong to `preview`, and last an hour. */
  tryAction(spec: Audiospec, signal: AbortSignal): Promise<{ items: Item[]; problems: string[] }>;
}

export interface Services {
  station: Station;
  tools: Tools;
  gate: Gate;
}

export interface Call extends Services {
  /** Undefined only where the operation is open to anyone. */
  caller: Caller | undefined;
  /** The version on which an edit is based, from `If-Match`. */
  expectedVersion?: number;
}

interface Described<Input extends z.ZodObject> {
  /** The JSON-RPC method, such as `alarms.list`. */
  name: string;
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** Under `/api/v1`, as Express writes it. */
  path: string;
  summary: string;
  need: Need | ((settings: Settings) => Need);
  /** The path's parameters together with the query's, or with the fields of the body. */
  input: Input;
  /** Whether it changes nothing although its method is not GET, and so is not recorded. */
  harmless?: boolean;
}

export interface JsonOperation<
  Input extends z.ZodObject = z.ZodObject,
  Output extends z.ZodType = z.ZodType,
> extends Described<Input> {
  /** The name of the OpenAPI schema that describes the body better than `input` can. */
  bodySchema?: "Timespec" | "Audiospec";
  /** With `z.null()`, the answer over HTTP is 204. */
  output: Output;
  status?: 201 | 202;
  run(input: z.output<Input>, call: Call): Promise<z.output<Output>>;
}

/** One that needs the HTTP request itself, for a cookie or a file. JSON-RPC does not offer it. */
export interface HttpOperation<Input extends z.ZodObject = z.ZodObject> extends Described<Input> {
  /** The media type of a body that the operation reads itself. Its input is then the query. */
  takes?: string;
  /** The media type of its answer. */
  gives: string;
  respond(input: z.output<Input>, call: Call, request: Request, response: Response): Promise<void>;
}

export type Operation = JsonOperation | HttpOperation;

export function operation<I extends z.ZodObject, O extends z.ZodType>(
  defined: JsonOperation<I, O>,
): JsonOperation<I, O> {
  return defined;
}

export function httpOperation<I extends z.ZodObject>(defined: HttpOperation<I>): HttpOperation<I> {
  return defined;
}

export function needOf({ need }: Pick<Operation, "need">, settings: Settings): Need {
  return typeof need === "function" ? need(settings) : need;
}

/** Checks the caller's role and the input, does the work, and records a change. */
export async function perform<Input extends z.ZodObject, Result>(
  described: Described<Input>,
  input: unknown,
  call: Call,
  work: (input: z.output<Input>) => Promise<Result>,
): Promise<Result> {
  requireRole(call.caller, needOf(described, call.station.settings), described.name);
  await giveWay();
  const result = await work(validate(described.input, input));
  // Writing a long answer takes as much computing as the work did.
  await giveWay();
  if (described.method !== "GET" && !described.harmless) {
    const id = isJsonObject(result) ? result.id : undefined;
    await recordChange(call.station, call.caller?.name ?? "anyone", described.name, {
      id,
      ...Object(input),
    });
  }
  return result;
}

export function invoke<I extends z.ZodObject, O extends z.ZodType>(
  defined: JsonOperation<I, O>,
  input: unknown,
  call: Call,
): Promise<z.output<O>> {
  return perform(defined, input, call, (parsed) => defined.run(parsed, call));
}

/** Refuses an audiospec that is of a kind for admins, such as `script`, or falls back to one. */
export function requireMayUse({ caller, station }: Call, spec: unknown): void {
  if (hasRole(caller, "admin")) return;
  for (let step = spec; isJsonObject(step); step = step.fallback) {
    const kind = station.registry.actions.get(String(step.kind).trim().toLowerCase());
    if (kind?.adminOnly) requireRole(caller, "admin", `a ${kind.name} action`);
  }
}
