import { z } from "zod";
import { UserError } from "../errors.js";
import { isJsonObject, type JsonObject } from "../text/json.js";
import type { ActionKind, AlarmKind, Filter, Plugin } from "./kinds.js";
import { checkStorable, invalid, validate } from "./validate.js";

/** Every kind and filter that this process knows, by name. */
export interface Registry {
  alarms: ReadonlyMap<string, AlarmKind>;
  actions: ReadonlyMap<string, ActionKind>;
  filters: ReadonlyMap<string, Filter>;
}

function byName<T extends { name: string }>(what: string, entries: T[]): Map<string, T> {
  const named = new Map<string, T>();
  for (const entry of entries) {
    if (named.has(entry.name)) {
      throw new UserError(`the ${what} "${entry.name}" is defined twice; check PLUGINS`);
    }
    named.set(entry.name, entry);
  }
  return named;
}

export function createRegistry(plugins: Plugin[]): Registry {
  return {
    alarms: byName(
      "alarm kind",
      plugins.flatMap((plugin) => plugin.alarms ?? []),
    ),
    actions: byName(
      "action kind",
      plugins.flatMap((plugin) => plugin.actions ?? []),
    ),
    filters: byName(
      "filter",
      plugins.flatMap((plugin) => plugin.filters ?? []),
    ),
  };
}

/** A spec without the optional fields that a form has left empty. */
export function filledFields(spec: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(spec).filter(([, value]) => value !== null && value !== ""),
  );
}

/** Finds the kind that `spec` names, and parses both its own fields and the `common` ones. */
export function parseKind<Kind extends { schema: z.ZodObject }, Common extends z.ZodObject>(
  kinds: ReadonlyMap<string, Kind>,
  common: Common,
  spec: unknown,
): { kind: Kind; own: Record<string, unknown>; common: z.output<Common> } {
  if (!isJsonObject(spec)) throw invalid("", "should be a JSON object with a kind");
  checkStorable(spec);
  const kind =
    typeof spec.kind === "string" ? kinds.get(spec.kind.trim().toLowerCase()) : undefined;
  if (!kind) {
    const written =
      spec.kind === undefined ? "is required" : `${JSON.stringify(spec.kind)} is unknown`;
    throw invalid("kind", `${written}; the kinds are ${[...kinds.keys()].join(", ")}`);
  }
  const filled = filledFields(spec);
  return { kind, own: validate(kind.schema, filled), common: validate(common, filled) };
}

/** The JSON Schema of a whole spec of this kind, as users write it. */
export function jsonSchemaOf(
  kind: { name: string; description: string; schema: z.ZodObject },
  common: z.ZodObject,
): Record<string, unknown> {
  const whole = z.looseObject({
    kind: z.literal(kind.name),
    ...kind.schema.shape,
    ...common.shape,
  });
  const { $schema: _, ...schema } = z.toJSONSchema(whole, { io: "input", unrepresentable: "any" });
  return { title: kind.name, description: kind.description, ...schema };
}
