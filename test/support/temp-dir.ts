import { spawn } from "node:child_process";
import { chmodSync, mkdtempSync, realpathSync } from "node:fs";
import type { Socket } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onCleanUp } from "./clean-up.js";
import { sweep } from "./reaper.js";

function openDir(prefix: string): string {
  const dir = realpathSync(mkdtempSync(prefix));
  chmodSync(dir, 0o755);
  return dir;
}

/**
 * The folder that holds everything of this run. When the process that first asked for it ends, even
 * by `kill -9`, the folder goes, and so does every process that was started inside it.
 */
export function runDir(): string {
  if (process.env.TEST_RUN_DIR) return process.env.TEST_RUN_DIR;
  // Not TMPDIR, which may be too long for a socket's path.
  const dir = openDir("/tmp/rigira-test-");
  const reaper = spawn(
    process.execPath,
    [fileURLToPath(new URL("reaper.js", import.meta.url)), dir],
    {
      cwd: "/",
      detached: true,
      stdio: ["pipe", "ignore", "ignore"],
    },
  );
  reaper.unref();
  (reaper.stdin as Socket).unref();
  process.env.TEST_RUN_DIR = dir;
  return dir;
}

/** A new empty folder. Clean-up removes it, and ends the processes that work in it. */
export function tempDir(): string {
  const dir = openDir(join(runDir(), "t"));
  onCleanUp(() => sweep(dir));
  return dir;
}
