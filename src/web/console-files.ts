// The built console: two pages, and the files that they load.
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { codeOf } from "../shared/errors.js";
import { packaged } from "../shared/package-root.js";
import { HttpError } from "./api/problems.js";

export const CONSOLE_DIR = fileURLToPath(packaged("dist/web/console"));

type Manifest = Record<
  string,
  { file: string } & Partial<Record<"imports" | "dynamicImports" | "css" | "assets", string[]>>
>;

export interface ConsoleFiles {
  appPage: string;
  loginPage: string;
  /** Paths such as `assets/x.js`, their compressed copies too. */
  assets: Set<string>;
  /** Those that the login page needs, and so anyone may have. */
  loginAssets: Set<string>;
}

function filesOf(manifest: Manifest, entry: string): Set<string> {
  const files = new Set<string>();
  const chunks = new Set([entry]);
  for (const name of chunks) {
    const {
      file = "",
      imports = [],
      dynamicImports = [],
      css = [],
      assets = [],
    } = manifest[name] ?? {};
    for (const path of [file, ...css, ...assets]) files.add(path);
    for (const imported of [...imports, ...dynamicImports]) chunks.add(imported);
  }
  return files;
}

export async function readConsoleFiles(): Promise<ConsoleFiles> {
  const read = (name: string): Promise<string> => readFile(join(CONSOLE_DIR, name), "utf8");
  try {
    const names = await readdir(join(CONSOLE_DIR, "assets"));
    return {
      appPage: await read("index.html"),
      loginPage: await read("login.html"),
      assets: new Set(names.map((name) => `assets/${name}`)),
      loginAssets: filesOf(JSON.parse(await read("manifest.json")), "login.html"),
    };
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
    throw new HttpError(503, "the console has not been built; run `npm run build`");
  }
}
