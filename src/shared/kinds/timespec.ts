import { z } from "zod";
import type { Zone } from "../timegen/zone.js";
import { nickField } from "./audiospec.js";
import { durationField, idField, integerField } from "./fields.js";
import type { Filter, NextRing } from "./kinds.js";
import { parseKind, type Registry } from "./registry.js";
import { atField, validate } from "./validate.js";

export const MAX_ACTIONS = 100;

const filterUse = z.union(
  [z.string(), z.object({ kind: z.string() }).catchall(z.json())],
  "should be a filter's name, or an object with its kind and options",
);
export type FilterUse = z.output<typeof filterUse>;

/** How an event goes on air. An alarm takes these fields, and so does a request to play now. */
export const rulesFields = z.object({
  timing: z
    .enum(["next", "hard", "wait"])
    .default("next")
    .describe("next: after the current track. hard: at the ring. wait: next, up to max_wait"),
  max_wait: durationField().prefault(60).describe("With wait: how long before it cuts in"),
  priority: integerField(-1_000_000, 1_000_000)
    .prefault(0)
    .describe("The higher goes first, and is never cut by the lower"),
  grace: durationField().prefault(600).describe("How long after the ring it may still be enqueued"),
  max_duration: durationField(0.1).optional().describe("Its audio is faded out after this long"),
  resume: z.boolean().default(false).describe("Go back afterwards to a show that it interrupted"),
  filters: z
    .array(filterUse)
    .max(20)
    .optional()
    .meta({ format: "filters", description: "Filters in place of EVENT_FILTERS" }),
});

/** Durations are in seconds. */
export type Rules = z.output<typeof rulesFields>;

/** The fields that every alarm takes. */
export const commonAlarmFields = z.object({
  nick: nickField,
  enabled: z.boolean().default(true).describe("Whether it rings"),
  actions: z.array(idField).max(MAX_ACTIONS).default([]).describe("Action ids, in playing order"),
  ...rulesFields.shape,
});

/** A valid timespec. */
export interface Timespec {
  nick: string | undefined;
  enabled: boolean;
  actionIds: number[];
  rules: Rules;
  nextRing: NextRing;
}

export function parseFilter(
  registry: Registry,
  use: FilterUse,
): { filter: Filter; options: Record<string, unknown> } {
  const spec = typeof use === "string" ? { kind: use } : use;
  const { kind, own } = parseKind(registry.filters, NO_FIELDS, spec);
  return { filter: kind, options: own };
}
const NO_FIELDS = z.object({});

function checkFilters(registry: Registry, { filters = [] }: Rules): void {
  for (const [index, use] of filters.entries()) {
    atField(`filters.${index}`, () => parseFilter(registry, use));
  }
}

export function parseRules(registry: Registry, input: unknown): Rules {
  const rules = validate(rulesFields, input);
  checkFilters(registry, rules);
  return rules;
}

/** A plugin's kind that stands still or goes back would make every loop over its rings endless. */
function forwardOnly(nextRing: NextRing): NextRing {
  return (afterMs) => {
    const ringMs = Math.round(nextRing(afterMs) ?? Number.NaN);
    return ringMs > afterMs && Number.isFinite(ringMs) ? ringMs : undefined;
  };
}

export function parseTimespec(registry: Registry, zone: Zone, spec: unknown): Timespec {
  const { kind, own, common } = parseKind(registry.alarms, commonAlarmFields, spec);
  const { nick, enabled, actions, ...rules } = common;
  checkFilters(registry, rules);
  return { nick, enabled, actionIds: actions, rules, nextRing: forwardOnly(kind.rings(own, zone)) };
}
