// JSON-RPC 2.0 over the table of operations. Parameters go by name.
import { z } from "zod";
import { isJsonObject } from "../../shared/text/json.js";
import { jsonSchema } from "./openapi.js";
import { type Call, invoke, type JsonOperation, needOf, type Operation } from "./operation.js";
import { problemOf } from "./problems.js";

const MAX_BATCH = 100;

const CODES = {
  parse: -32700,
  request: -32600,
  method: -32601,
  params: -32602,
  internal: -32603,
  refused: -32000,
};

type Id = string | number | null;
type Reply = { jsonrpc: "2.0"; id: Id } & (
  | { result: unknown }
  | { error: { code: number; message: string; data?: unknown } }
);

const requestId = z.union([z.string(), z.number(), z.null()]);
const rpcRequest = z.object({
  jsonrpc: z.literal("2.0"),
  id: requestId.optional(),
  method: z.string(),
  params: z.union([z.record(z.string(), z.unknown()), z.array(z.unknown())]).default({}),
});

function failure(id: Id, code: number, message: string, data?: unknown): Reply {
  return { jsonrpc: "2.0", id, error: { code, message, data } };
}

/** Parameters by position fill the input's fields in order; a last object holds the rest. */
function byName(
  operation: JsonOperation,
  params: Record<string, unknown> | unknown[],
): Record<string, unknown> {
  if (!Array.isArray(params)) return params;
  const names = Object.keys(operation.input.shape);
  const named = Object.fromEntries(
    names.slice(0, params.length).map((name, index) => [name, params[index]]),
  );
  const rest = params[names.length];
  return { ...(isJsonObject(rest) ? rest : {}), ...named };
}

export class JsonRpc {
  readonly #methods: Map<string, JsonOperation>;

  constructor(operations: Operation[]) {
    this.#methods = new Map(operations.filter((one) => "run" in one).map((one) => [one.name, one]));
  }

  /** The reply to one message; undefined if it held only notifications. */
  async answer(text: string, call: Call): Promise<Reply | Reply[] | undefined> {
    let message: unknown;
    try {
      message = JSON.parse(text);
    } catch {
      return failure(null, CODES.parse, "Parse error");
    }
    if (!Array.isArray(message)) return this.#answerOne(message, call);
    if (message.length === 0 || message.length > MAX_BATCH) {
      return failure(null, CODES.request, `Invalid Request: a batch holds 1 to ${MAX_BATCH} calls`);
    }
    const replies: Reply[] = [];
    for (const one of message) {
      const reply = await this.#answerOne(one, call);
      if (reply) replies.push(reply);
    }
    return replies.length > 0 ? replies : undefined;
  }

  async #answerOne(message: unknown, call: Call): Promise<Reply | undefined> {
    const request = rpcRequest.safeParse(message).data;
    if (!request) {
      const id = isJsonObject(message) ? requestId.safeParse(message.id).data : null;
      return failure(id ?? null, CODES.request, "Invalid Request");
    }
    const reply = await this.#run(request, call);
    return request.id === undefined ? undefined : reply;
  }

  async #run(
    { id = null, method, params }: z.output<typeof rpcRequest>,
    call: Call,
  ): Promise<Reply> {
    if (method === "describe") return { jsonrpc: "2.0", id, result: this.#describe(call) };
    const operation = this.#methods.get(method);
    if (!operation) return failure(id, CODES.method, "Method not found");
    try {
      const { if_match, ...input } = byName(operation, params);
      const expectedVersion = if_match === undefined ? undefined : Number(if_match);
      return {
        jsonrpc: "2.0",
        id,
        result: await invoke(operation, input, { ...call, expectedVersion }),
      };
    } catch (error) {
      const problem = problemOf(error, call.station);
      const refusal =
        problem.status === 400 || problem.status === 422 ? CODES.params : CODES.refused;
      return failure(id, problem.status >= 500 ? CODES.internal : refusal, problem.detail, problem);
    }
  }

  #describe({ station }: Call): Record<string, unknown> {
    const described = [...this.#methods].map(([name, operation]) => [
      name,
      {
        description: operation.summary,
        role: needOf(operation, station.settings),
        params: jsonSchema(operation.input, "input"),
        result: jsonSchema(operation.output, "output"),
      },
    ]);
    return Object.fromEntries(described);
  }
}
