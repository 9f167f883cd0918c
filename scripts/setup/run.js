import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** The checkout. */
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A failure whose message says all that the user needs. */
export class SetupError extends Error {}

/**
 * Runs a command in the checkout. What it prints goes to stderr, because npm reads the stdout of
 * the scripts it runs while packing.
 * @param {string} command
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env] Added to this process's environment.
 * @returns {boolean} Whether it succeeded.
 */
export function run(command, args, env = {}) {
  const options = { cwd: ROOT, env: { ...process.env, ...env } };
  const { status, signal } = spawnSync(command, args, { ...options, stdio: ["inherit", 2, 2] });
  if (signal === "SIGINT") process.exit(130);
  return status === 0;
}

/**
 * Runs a script's work, and reports a SetupError without a stack.
 * @param {() => void | Promise<void>} work
 */
export async function main(work) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(`rigira: ${error.message}`);
    process.exit(1);
  }
}
