// What an operator can switch while the station runs.
import type { StationValue } from "../database/station-values.js";
import type { JsonObject } from "../text/json.js";

/** While false, the rings of alarms are dropped. */
export const eventsEnabled: StationValue<boolean> = { name: "events_enabled", initial: true };

/** An audiospec that wins over the dayparts and `CONTINOUS_AUDIOSPEC`. */
export const fillerOverride: StationValue<JsonObject | null> = {
  name: "filler_override",
  initial: null,
};
