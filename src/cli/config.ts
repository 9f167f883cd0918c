import { SETTING_NAMES, type SettingName, type Settings } from "../shared/config/settings.js";
import { mpdAddress } from "../shared/mpd/address.js";
import { isJsonObject } from "../shared/text/json.js";
import { MASK, maskSpec, maskUrls } from "../shared/text/secrets.js";
import { type CommonOptions, loadContext } from "./context.js";

function shownValue(name: SettingName, settings: Settings): string {
  const value = settings[name];
  if (value === undefined) return "";
  if (name === "WEBHOOK_SECRET") return MASK;
  // The path of a webhook is often its only secret.
  if (name === "WEBHOOK_URLS")
    return JSON.stringify(settings[name].map((url) => `${URL.parse(url)?.origin}/${MASK}`));
  if (name === "MPD_HOST") {
    const { password } = mpdAddress(settings);
    return password === undefined ? settings[name] : MASK + settings[name].slice(password.length);
  }
  if (typeof value === "string") return maskUrls(value);
  return isJsonObject(value) ? JSON.stringify(maskSpec(value)) : maskUrls(JSON.stringify(value));
}

/** Prints the settings in force, in the form that `--config` reads. */
export async function config(options: CommonOptions): Promise<void> {
  const { settings, sources } = await loadContext(options);
  for (const name of SETTING_NAMES.toSorted()) {
    const source = sources[name];
    console.log(`${name}=${shownValue(name, settings)}${source ? `  # from ${source}` : ""}`);
  }
}
