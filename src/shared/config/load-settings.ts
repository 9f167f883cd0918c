import { closest } from "fastest-levenshtein";
import { UserError } from "../errors.js";
import { SETTING_NAMES, type SettingName, type Settings, settingsSchema } from "./settings.js";
import { readSettingsFile } from "./settings-file.js";

const PREFIX = /^(LA)?RIGIRA_/;
const READ_WITHOUT_PREFIX = ["MPD_HOST", "MPD_PORT", "TMPDIR", "DATABASE_URL", "REDIS_URL"];
const OTHER_SPELLINGS: Record<string, SettingName> = {
  CONTINUOUS_AUDIOSPEC: "CONTINOUS_AUDIOSPEC",
};

/** larigira's settings that were tied to Python, with what applies in their place. */
const RETIRED: Record<string, string> = {
  LOG_CONFIG: "logs go to stderr, readable on a terminal and as JSON otherwise; DEBUG adds detail",
  BOOTSTRAP_SERVE_LOCAL: "the console always serves its own files",
  SECRET_KEY: "sessions are random tokens stored in the database",
};

export interface LoadedSettings {
  settings: Settings;
  /** Where each setting that is not at its default came from. */
  sources: Partial<Record<SettingName, string>>;
  warnings: string[];
}

interface Given {
  name: string;
  value: string;
  source: string;
}

/** Everything that was set, weakest first. */
function gather(env: NodeJS.ProcessEnv, file: string | undefined): Given[] {
  const fromEnv = Object.entries(env).map(([key, value = ""]) => ({ key, value, source: key }));
  const fromFile = [...(file === undefined ? [] : readSettingsFile(file))].map(([key, value]) => ({
    key,
    value,
    source: `${key} in ${file}`,
  }));
  return [
    ...fromEnv.filter(({ key }) => READ_WITHOUT_PREFIX.includes(key)),
    ...fromFile.filter(({ key }) => !key.startsWith("RIGIRA_")),
    ...fromFile.filter(({ key }) => key.startsWith("RIGIRA_")),
    ...fromEnv.filter(({ key }) => key.startsWith("LARIGIRA_")),
    ...fromEnv.filter(({ key }) => key.startsWith("RIGIRA_")),
  ].map(({ key, value, source }) => ({ name: key.replace(PREFIX, ""), value, source }));
}

/** larigira reads values as JSON where it can, so `"text"` means text and `null` means unset. */
function plainValue(written: string): string | undefined {
  const value = written.trim();
  if (value === "" || value === "null") return undefined;
  try {
    return value.startsWith('"') ? String(JSON.parse(value)) : value;
  } catch {
    return value;
  }
}

function isSettingName(name: string): name is SettingName {
  return Object.hasOwn(settingsSchema.shape, name);
}

/** Reads the settings from the environment and from the `KEY=value` file, if one is named. */
export function loadSettings(env: NodeJS.ProcessEnv, file?: string): LoadedSettings {
  const values: Partial<Record<SettingName, string>> = {};
  const sources: Partial<Record<SettingName, string>> = {};
  const warnings: string[] = [];

  for (const given of gather(env, file)) {
    const name = OTHER_SPELLINGS[given.name] ?? given.name;
    const value = plainValue(given.value);
    if (name in RETIRED) {
      warnings.push(`${given.source} has no effect: ${RETIRED[name]}`);
    } else if (!isSettingName(name)) {
      const nearest = closest(name.toUpperCase(), SETTING_NAMES);
      warnings.push(`${given.source} is not a setting; the nearest is ${nearest}`);
    } else if (value !== undefined) {
      values[name] = value;
      sources[name] = given.source;
    }
  }

  const result = settingsSchema.safeParse(values);
  if (result.success) return { settings: result.data, sources, warnings };
  const lines = result.error.issues.map(
    ({ path, message }) => `bad setting ${sources[path[0] as SettingName]}: ${message}`,
  );
  throw new UserError(lines.join("\n"));
}
