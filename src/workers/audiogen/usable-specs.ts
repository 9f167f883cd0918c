import { InvalidInput } from "../../shared/errors.js";
import { type Audiospec, parseAudiospec, withFallbacks } from "../../shared/kinds/audiospec.js";
import type { Registry } from "../../shared/kinds/registry.js";

/** A written spec and its fallbacks. One that is not valid gives none: it is reported when it airs. */
export function usableSpecs(registry: Registry, written: unknown): Audiospec[] {
  try {
    return withFallbacks(parseAudiospec(registry, written));
  } catch (error) {
    if (error instanceof InvalidInput) return [];
    throw error;
  }
}
