import { z } from "zod";
import { commonActionFields } from "../../shared/kinds/audiospec.js";
import { jsonSchemaOf } from "../../shared/kinds/registry.js";
import { commonAlarmFields } from "../../shared/kinds/timespec.js";
import type { Store } from "../../shared/station/station.js";
import { VERSION } from "../../shared/version.js";
import { needOf, type Operation } from "./operation.js";

type Schema = z.core.JSONSchema.BaseSchema;
type Section = Record<string, unknown>;

const problem = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  errors: z.array(z.object({ field: z.string(), message: z.string() })).optional(),
  alarm_ids: z.array(z.int()).optional(),
});

export function jsonSchema(type: z.ZodType, io: "input" | "output"): Schema {
  const { $schema: _, ...schema } = z.toJSONSchema(type, { io, unrepresentable: "any" });
  return schema;
}

function pathParameters({ path }: Operation): string[] {
  return path.match(/(?<=:)\w+/g) ?? [];
}

/** Whether the input, apart from the path's parameters, is a JSON body and not the query. */
export function takesJson(operation: Operation): boolean {
  return (
    !["GET", "DELETE"].includes(operation.method) && !("takes" in operation && operation.takes)
  );
}

function describeRequest(operation: Operation): Section {
  const input = jsonSchema(operation.input, "input");
  const inPath = pathParameters(operation);
  const fields = Object.entries(input.properties ?? {});
  const parameters: Section[] = fields
    .filter(([name]) => inPath.includes(name) || !takesJson(operation))
    .map(([name, schema]) => ({
      name,
      in: inPath.includes(name) ? "path" : "query",
      required: input.required?.includes(name) ?? false,
      schema,
    }));
  if (inPath.includes("id") && ["PATCH", "DELETE"].includes(operation.method)) {
    const description = "The ETag on which the edit is based";
    parameters.push({ name: "If-Match", in: "header", description, schema: { type: "string" } });
  }
  if ("takes" in operation && operation.takes)
    return { parameters, requestBody: { content: { [operation.takes]: {} } } };
  if (!takesJson(operation)) return { parameters };

  const named = "bodySchema" in operation && operation.bodySchema;
  const schema = named
    ? { $ref: `#/components/schemas/${named}` }
    : {
        ...input,
        properties: Object.fromEntries(fields.filter(([name]) => !inPath.includes(name))),
        required: input.required?.filter((name) => !inPath.includes(name)),
      };
  return { parameters, requestBody: { content: { "application/json": { schema } } } };
}

function describeSuccess(operation: Operation): Section {
  if ("gives" in operation)
    return { 200: { description: "Done", content: { [operation.gives]: {} } } };
  if (operation.output instanceof z.ZodNull) return { 204: { description: "Done" } };
  const content = { "application/json": { schema: jsonSchema(operation.output, "output") } };
  return { [operation.status ?? 200]: { description: "Done", content } };
}

export function openApiDocument(operations: Operation[], { registry, settings }: Store): Section {
  const paths: Record<string, Section> = {};
  const failure = {
    "application/problem+json": { schema: { $ref: "#/components/schemas/Problem" } },
  };
  for (const operation of operations) {
    const path = `/api/v1${operation.path.replace(/:(\w+)/g, "{$1}")}`;
    const need = needOf(operation, settings);
    paths[path] = {
      ...paths[path],
      [operation.method.toLowerCase()]: {
        operationId: operation.name,
        summary: operation.summary,
        "x-role": need,
        security: need === "anyone" ? [] : undefined,
        ...describeRequest(operation),
        responses: {
          ...describeSuccess(operation),
          default: { description: "A problem", content: failure },
        },
      },
    };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Rigira", version: VERSION, license: { name: "MIT", identifier: "MIT" } },
    servers: [{ url: settings.ROUTE_PREFIX || "/" }],
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
      schemas: {
        Timespec: {
          oneOf: [...registry.alarms.values()].map((kind) => jsonSchemaOf(kind, commonAlarmFields)),
        },
        Audiospec: {
          oneOf: [...registry.actions.values()].map((kind) =>
            jsonSchemaOf(kind, commonActionFields),
          ),
        },
        Problem: jsonSchema(problem, "output"),
      },
    },
  };
}
