import { spawnSync } from "node:child_process";
import { run, SetupError } from "./run.js";

/** @typedef {typeof import("../../src/cli/services/system-packages.js")} Catalogue */
/** @typedef {import("../../src/cli/services/system-packages.js").SystemPackage} SystemPackage */

/**
 * What goes before a command to run it as root, or undefined where this user cannot.
 * @param {Catalogue} catalogue
 */
function asRoot({ isInstalled }) {
  if (process.getuid?.() === 0) return [];
  if (!isInstalled("sudo")) return undefined;
  if (spawnSync("sudo", ["-n", "true"]).status === 0) return ["sudo"];
  return process.stdin.isTTY && run("sudo", ["-v"]) ? ["sudo"] : undefined;
}

/**
 * Installs the missing ones with apt, or fails with the command that the user should run.
 * @param {(catalogue: Catalogue) => SystemPackage[]} choose
 */
export async function installSystemPackages(choose) {
  /** @type {Catalogue} */
  const catalogue = await import(
    new URL("../../dist/cli/services/system-packages.js", import.meta.url).href
  );
  const missing = catalogue.missingOf(choose(catalogue));
  if (missing.length === 0) return;
  if (catalogue.isInstalled("apt-get")) {
    const names = missing.map(({ name }) => name);
    console.error(
      `These system packages are missing, and will be installed with apt: ${names.join(" ")}`,
    );
    const prefix = asRoot(catalogue);
    if (prefix) {
      const [command = "", ...apt] = [
        ...[...prefix, "env", "DEBIAN_FRONTEND=noninteractive"],
        // A machine that has just booted is often busy with its own updates.
        ...["apt-get", "-q", "-o", "DPkg::Lock::Timeout=300"],
      ];
      run(command, [...apt, "update"]);
      run(command, [...apt, "install", "-y", "--no-install-recommends", "--no-remove", ...names]);
    }
  }
  const left = catalogue.missingOf(missing);
  if (left.length > 0) throw new SetupError(catalogue.installAdvice(left));
}
