import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./run.js";

/**
 * The files at or below a path, relative to the checkout.
 * @param {string} path
 * @returns {string[]}
 */
export function filesUnder(path) {
  const found = statSync(join(ROOT, path), { throwIfNoEntry: false });
  if (!found?.isDirectory()) return found ? [path] : [];
  const names = readdirSync(join(ROOT, path)).sort();
  return names.filter((name) => name !== "node_modules").flatMap((n) => filesUnder(join(path, n)));
}

/**
 * Does `work` unless it has succeeded before on the same inputs.
 * @param {string} stamp The file that remembers them. It lies among the outputs, and goes with them.
 * @param {string[]} inputs
 * @param {() => void} work
 */
export function unlessUnchanged(stamp, inputs, work) {
  const hash = createHash("sha256");
  for (const file of inputs) hash.update(`${file}\0`).update(readFileSync(join(ROOT, file)));
  const digest = hash.digest("hex");
  const path = join(ROOT, stamp);
  if (existsSync(path) && readFileSync(path, "utf8") === digest) return;
  rmSync(path, { force: true });
  work();
  writeFileSync(path, digest);
}
