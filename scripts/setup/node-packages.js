import { existsSync, lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run, SetupError } from "./run.js";

/**
 * @param {string} file
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function packagesIn(file) {
  const path = join(ROOT, file);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {};
}

function matchesLockFile() {
  // npm writes this last, so an install that was cut short does not count.
  const installed = packagesIn("node_modules/.package-lock.json");
  return Object.entries(packagesIn("package-lock.json")).every(
    ([path, { version, optional }]) =>
      path === "" || (optional && !installed[path]) || installed[path]?.version === version,
  );
}

function checkNodeVersion() {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (major > 20 || (major === 20 && minor >= 19)) return;
  throw new SetupError(`this is Node ${process.versions.node}; install Node 20.19 or later`);
}

/** Installs what the lock file lists, unless it is there. */
export function installNodePackages() {
  checkNodeVersion();
  // Linked from elsewhere, it is someone else's to keep, and `npm ci` would empty it.
  if (lstatSync(join(ROOT, "node_modules"), { throwIfNoEntry: false })?.isSymbolicLink()) return;
  if (matchesLockFile()) return;
  console.error("Installing the npm packages");
  const args = [
    // No package needs its install script, and Prisma's would download an engine.
    ...["ci", "--ignore-scripts", "--include=dev", "--include=optional", "--no-audit", "--no-fund"],
    // An npm that runs this script hands down its own options, and these would misdirect this one.
    ...["--global=false", "--location=project", "--dry-run=false", `--prefix=${ROOT}`],
  ];
  if (!run("npm", args))
    throw new SetupError("npm could not install the packages; its messages are above");
}
