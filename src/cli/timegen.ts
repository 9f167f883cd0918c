import { z } from "zod";
import { loadSettings } from "../shared/config/load-settings.js";
import { instantField, integerField } from "../shared/kinds/fields.js";
import { parseTimespec } from "../shared/kinds/timespec.js";
import { validate } from "../shared/kinds/validate.js";
import { epochMsOf } from "../shared/timegen/instant.js";
import { nextRings } from "../shared/timegen/rings.js";
import { Zone } from "../shared/timegen/zone.js";
import type { CommonOptions } from "./context.js";
import { readSpec } from "./read-spec.js";
import { loadRegistry } from "./registry.js";

export interface TimegenOptions extends CommonOptions {
  now?: string;
  howmany?: string;
}

const flags = z.object({
  "--now": instantField.optional(),
  "--howmany": integerField(0, 1_000_000).prefault(1),
});

export async function findRings(
  specArgument: string,
  options: TimegenOptions,
): Promise<{ zone: Zone; ringsMs: number[]; ranOut: boolean }> {
  const { settings, warnings } = loadSettings(process.env, options.config);
  for (const warning of warnings) console.error(`rigira: ${warning}`);
  const { "--now": now, "--howmany": count } = validate(flags, {
    "--now": options.now,
    "--howmany": options.howmany,
  });
  const zone = Zone.named(settings.TIMEZONE);
  const registry = await loadRegistry(settings, { withActions: false });
  const { nextRing } = parseTimespec(registry, zone, await readSpec(specArgument));
  const ringsMs = nextRings(nextRing, now ? epochMsOf(now, zone) : Date.now(), count);
  return { zone, ringsMs, ranOut: ringsMs.length < count };
}

export async function timegen(specArgument: string, options: TimegenOptions): Promise<void> {
  const { zone, ringsMs } = await findRings(specArgument, options);
  process.stdout.write(ringsMs.map((ringMs) => `${zone.iso(ringMs)}\n`).join(""));
}
