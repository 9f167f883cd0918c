import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run, SetupError } from "./run.js";
import { filesUnder, unlessUnchanged } from "./stamp.js";

export const CONSOLE = "src/web/console";

/**
 * Runs a tool from node_modules.
 * @param {string} name
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 */
export function tool(name, args, env) {
  if (!run(process.execPath, [join(ROOT, "node_modules/.bin", name), ...args], env)) {
    throw new SetupError(`${name} ${args.join(" ")} failed; its messages are above`);
  }
}

export function generateClient() {
  const schema = filesUnder("prisma").filter((file) => file.endsWith(".prisma"));
  unlessUnchanged("src/shared/database/generated/.stamp", [...schema, "package-lock.json"], () =>
    tool("prisma", ["generate", "--no-hints"], {
      // Any existing file here stops Prisma from downloading an engine that generating never runs.
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      CHECKPOINT_DISABLE: "1",
    }),
  );
}

/** tsc leaves behind the output of a source that is gone, and it would end up in the package. */
function removeOrphans() {
  for (const file of filesUnder("dist")) {
    const stem = /^dist\/(?!web\/console\/)(.*)\.d\.ts$/.exec(file)?.[1];
    if (stem === undefined || existsSync(join(ROOT, "src", `${stem}.ts`))) continue;
    rmSync(join(ROOT, file));
  }
}

function makeBinsExecutable() {
  const { bin } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const paths = Object.values(bin).map((file) => join(ROOT, file));
  for (const path of paths.filter(existsSync)) chmodSync(path, 0o755);
}

export function build() {
  generateClient();
  const sources = [...filesUnder("src"), "tsconfig.json", "package-lock.json", "scripts/bundle.js"];
  const server = sources.filter((file) => !file.startsWith(`${CONSOLE}/`));
  unlessUnchanged("dist/.server-stamp", server, () => {
    console.error("Building Rigira");
    tool("tsc", ["-p", "."]);
    removeOrphans();
    rmSync(join(ROOT, "dist/chunks"), { recursive: true, force: true });
    if (!run(process.execPath, [join(ROOT, "scripts/bundle.js")])) {
      throw new SetupError("bundling failed; its messages are above");
    }
    makeBinsExecutable();
  });
  if (!existsSync(join(ROOT, CONSOLE, "vite.config.ts"))) return;
  unlessUnchanged("dist/.console-stamp", sources, () =>
    tool("vite", ["build", CONSOLE, "--logLevel", "warn"]),
  );
}
