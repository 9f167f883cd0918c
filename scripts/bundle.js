// Bundles the commands with their libraries. Node reads and links a few large files in half the time
// that it takes over two thousand small ones, and in 20 MB less.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { ROOT } from "./setup/run.js";

/** These have files of their own to find, or are native add-ons that may be absent. */
const EXTERNAL = [
  /^@bull-board\//,
  /^@prisma\/client\//,
  /^(pg-native|msgpackr-extract|bufferutil|utf-8-validate)$/,
];

/** The set-up scripts import this one. */
const SET_UP_ENTRY = "dist/cli/services/system-packages.js";

/** @param {string} dir */
function licenceOf(dir) {
  const { name, version, license } = JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));
  const file = readdirSync(dir).find((entry) => /^licen[cs]e/i.test(entry));
  return `## ${name} ${version} (${license})\n\n${file ? readFileSync(join(dir, file), "utf8") : ""}`;
}

/** @type {{ bin: Record<string, string> }} */
const { bin } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const entries = [...Object.values(bin), "dist/plugin.js", SET_UP_ENTRY].map((path) =>
  path.slice("dist/".length, -".js".length),
);

const { output } = await build({
  cwd: ROOT,
  input: Object.fromEntries(entries.map((entry) => [entry, `src/${entry}.ts`])),
  platform: "node",
  external: EXTERNAL,
  // cron-parser would bring luxon a second time, in its CommonJS form.
  resolve: { alias: { luxon: fileURLToPath(import.meta.resolve("luxon")) } },
  output: {
    dir: "dist",
    format: "esm",
    chunkFileNames: "chunks/[name]-[hash].js",
    comments: false,
    keepNames: true,
  },
});

const modules = output.flatMap((file) => (file.type === "chunk" ? file.moduleIds : []));
const packages = new Set(
  modules.flatMap((id) => /^\/.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0] ?? []),
);
const licences = [...packages].sort().map(licenceOf);
writeFileSync(
  join(ROOT, "dist/chunks/licenses.md"),
  `# Bundled libraries\n\n${licences.join("\n")}`,
);
