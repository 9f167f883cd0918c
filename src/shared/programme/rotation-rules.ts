import { z } from "zod";
import type { Settings } from "../config/settings.js";
import type { Queryable } from "../database/database.js";
import { readValue, type StationValue, writeValue } from "../database/station-values.js";
import { durationField } from "../kinds/fields.js";
import { validate } from "../kinds/validate.js";
import { publish } from "../station/notices.js";
import type { Store } from "../station/station.js";

const MAX_SEPARATION_SECONDS = 31 * 86_400;

const separation = durationField()
  .refine((seconds) => seconds <= MAX_SEPARATION_SECONDS, "should be 31 days or less")
  .nullish();

/** A rule that is left out, or null, follows its setting. 0 turns a rule off. */
export const rotationFields = z.strictObject({
  track_window: separation.describe("The least time before a track plays again"),
  artist_separation: separation.describe("The least time between two songs of one artist"),
  title_separation: separation.describe("The least time between two songs of one title"),
});

/** In seconds, from the start of one song to the start of the other. */
export type RotationRules = Record<keyof z.output<typeof rotationFields>, number>;

export const storedRotation: StationValue<Partial<RotationRules>> = {
  name: "rotation",
  initial: {},
};

export function rulesInForce(settings: Settings, stored: Partial<RotationRules>): RotationRules {
  return {
    track_window: settings.ROTATION_TRACK_WINDOW,
    artist_separation: settings.ROTATION_ARTIST_SEPARATION,
    title_separation: settings.ROTATION_TITLE_SEPARATION,
    ...stored,
  };
}

export async function readRotation(db: Queryable, settings: Settings): Promise<RotationRules> {
  return rulesInForce(settings, await readValue(db, storedRotation));
}

/** Replaces the stored override, and returns the rules now in force. */
export async function writeRotation(store: Store, input: unknown): Promise<RotationRules> {
  const given = Object.entries(validate(rotationFields, input));
  const stored = Object.fromEntries(given.filter(([, seconds]) => typeof seconds === "number"));
  await writeValue(store.db, storedRotation, stored);
  await publish(store.db, { type: "programme" });
  return rulesInForce(store.settings, stored);
}
