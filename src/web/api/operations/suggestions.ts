import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { suggestPaths } from "../../files/suggest-paths.js";
import { operation } from "../operation.js";

const MAX_SCRIPTS = 500;

async function runnableScripts(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  const runnable: string[] = [];
  for (const name of names.sort().slice(0, MAX_SCRIPTS)) {
    const file = await stat(join(folder, name)).catch(() => undefined);
    if (!name.startsWith(".") && file?.isFile() && file.mode & 0o100) runnable.push(name);
  }
  return runnable;
}

export const suggestionOperations = [
  operation({
    name: "suggestions.paths",
    method: "GET",
    path: "/suggestions/paths",
    summary: "Folders, audio and playlists inside FILE_PATH_SUGGESTION that complete a path",
    need: "editor",
    input: z.object({ typed: z.string().max(4096).default("").describe("The path so far") }),
    output: z.object({ items: z.array(z.object({ path: z.string(), folder: z.boolean() })) }),
    run: async ({ typed }, { station }) => ({
      items: await suggestPaths(station.settings.FILE_PATH_SUGGESTION, typed),
    }),
  }),
  operation({
    name: "suggestions.scripts",
    method: "GET",
    path: "/suggestions/scripts",
    summary: "The names of the executable files in SCRIPTS_PATH",
    need: "admin",
    input: z.object({}),
    output: z.object({ items: z.array(z.string()) }),
    run: async (_, { station }) => ({
      items: await runnableScripts(station.settings.SCRIPTS_PATH),
    }),
  }),
];
