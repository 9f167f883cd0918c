import type { Settings } from "../shared/config/settings.js";
import { createRegistry, type Registry } from "../shared/kinds/registry.js";
import { cron } from "../shared/timegen/kinds/cron.js";
import { frequency } from "../shared/timegen/kinds/frequency.js";
import { single } from "../shared/timegen/kinds/single.js";
import { builtInFilters } from "../workers/player/filters/built-in-filters.js";
import { loadPlugins } from "./load-plugins.js";

/** `timegen` leaves the actions out, since they take longer to load than all the rest. */
export async function loadRegistry(
  settings: Settings,
  { withActions = true } = {},
): Promise<Registry> {
  const builtIn = {
    alarms: [single, frequency, cron],
    actions: withActions
      ? (await import("../workers/audiogen/generators/built-in-actions.js")).builtInActions
      : [],
    filters: builtInFilters,
  };
  return createRegistry([builtIn, ...(await loadPlugins(settings.PLUGINS))]);
}
