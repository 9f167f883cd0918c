import { z } from "zod";
import { durationField } from "./fields.js";
import type { ActionKind } from "./kinds.js";
import { parseKind, type Registry } from "./registry.js";
import { atField, invalid } from "./validate.js";

const MAX_FALLBACK_DEPTH = 8;

export const nickField = z.string().max(500).optional().describe("A name to know it by");

/** The fields that every action takes. */
export const commonActionFields = z.object({
  nick: nickField,
  lead: durationField()
    .refine((seconds) => seconds <= 86_400, "should be a day or less")
    .optional()
    .describe("How long before the ring to prepare it"),
  fallback: z
    .record(z.string(), z.unknown())
    .optional()
    .meta({ format: "audiospec", description: "What to use when it yields nothing" }),
});

/** A valid audiospec. */
export interface Audiospec {
  kind: ActionKind;
  /** The kind's own fields, parsed. */
  fields: Record<string, unknown>;
  nick: string | undefined;
  leadSeconds: number | undefined;
  fallback: Audiospec | undefined;
}

export function parseAudiospec(registry: Registry, spec: unknown, depth = 0): Audiospec {
  if (depth > MAX_FALLBACK_DEPTH) {
    throw invalid("", `fallbacks may be nested ${MAX_FALLBACK_DEPTH} deep at most`);
  }
  const { kind, own, common } = parseKind(registry.actions, commonActionFields, spec);
  const fallback =
    common.fallback &&
    atField("fallback", () => parseAudiospec(registry, common.fallback, depth + 1));
  return { kind, fields: own, nick: common.nick, leadSeconds: common.lead, fallback };
}

/** The spec, then its fallback, then that one's. */
export function withFallbacks(spec: Audiospec): Audiospec[] {
  return spec.fallback ? [spec, ...withFallbacks(spec.fallback)] : [spec];
}

export function downloads(spec: Audiospec): boolean {
  return spec.kind.downloads?.(spec.fields) ?? false;
}
