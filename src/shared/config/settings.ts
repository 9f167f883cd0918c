import { z } from "zod";
import { audiogenSettings } from "./audiogen-settings.js";
import { downloadSettings } from "./download-settings.js";
import { embeddedSettings } from "./embedded-settings.js";
import { playerSettings } from "./player-settings.js";
import { stationSettings } from "./station-settings.js";
import { webSettings } from "./web-settings.js";

/** Every setting, with its type and default. `docs/settings.md` says what each one means. */
export const settingsSchema = z.object({
  ...stationSettings,
  ...embeddedSettings,
  ...playerSettings,
  ...audiogenSettings,
  ...downloadSettings,
  ...webSettings,
});

export type Settings = z.output<typeof settingsSchema>;
export type SettingName = keyof Settings;

export const SETTING_NAMES = Object.keys(settingsSchema.shape) as SettingName[];
