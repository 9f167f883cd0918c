import type { Settings } from "../shared/config/settings.js";
import { InvalidInput, UserError } from "../shared/errors.js";
import { parseAudiospec } from "../shared/kinds/audiospec.js";
import type { Registry } from "../shared/kinds/registry.js";
import { parseFilter } from "../shared/kinds/timespec.js";

/** Checks the settings that name kinds or filters, which plugins may add to. */
export function checkSettingsAgainst(registry: Registry, settings: Settings): void {
  const check = (name: keyof Settings, parse: () => unknown): void => {
    try {
      parse();
    } catch (error) {
      throw error instanceof InvalidInput
        ? new UserError(`bad setting ${name}: ${error.message}`)
        : error;
    }
  };
  for (const name of ["CONTINOUS_AUDIOSPEC", "EMERGENCY_AUDIOSPEC"] as const) {
    if (settings[name]) check(name, () => parseAudiospec(registry, settings[name]));
  }
  check("EVENT_FILTERS", () => settings.EVENT_FILTERS.map((name) => parseFilter(registry, name)));
}
