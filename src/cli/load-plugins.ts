import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { absolutePath } from "../shared/config/setting-types.js";
import { messageOf, UserError } from "../shared/errors.js";
import type { Plugin } from "../shared/kinds/kinds.js";
import { validate } from "../shared/kinds/validate.js";

const callable = z.custom((value) => typeof value === "function", "should be a function");
const described = z.object({
  name: z.string().regex(/^[a-z][a-z\d_-]*$/, "should be a word in lower case"),
  description: z.string(),
  schema: z.custom((value) => value instanceof z.ZodObject, "should be a z.object()"),
});
const pluginShape = z.strictObject({
  alarms: z.array(described.extend({ rings: callable })).optional(),
  actions: z.array(described.extend({ generate: callable })).optional(),
  filters: z.array(described.extend({ check: callable })).optional(),
});

/** A file, else a package in the working folder's node_modules, else one installed beside Rigira. */
function locate(name: string): string {
  const asFile = absolutePath(name);
  const isFile = /^[./~]/.test(name) || (/\.[cm]?js$/.test(name) && existsSync(asFile));
  const fromHere = createRequire(join(process.cwd(), "index.js"));
  try {
    return pathToFileURL(fromHere.resolve(isFile ? asFile : name)).href;
  } catch {
    if (isFile) throw new Error(`there is no file ${asFile}`);
    return name;
  }
}

/** A default export that is a function is given the plugin API, so a lone file needs no import. */
async function loadPlugin(name: string): Promise<Plugin> {
  try {
    const { default: exported } = await import(locate(name));
    const plugin: Plugin =
      typeof exported === "function" ? await exported(await import("../plugin.js")) : exported;
    if (plugin === undefined) throw new Error("it has no default export");
    validate(pluginShape, plugin);
    return plugin;
  } catch (error) {
    throw new UserError(`cannot load ${name}, named in PLUGINS: ${messageOf(error)}`);
  }
}

export function loadPlugins(names: string[]): Promise<Plugin[]> {
  return Promise.all(names.map(loadPlugin));
}
