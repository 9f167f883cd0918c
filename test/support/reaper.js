// Waits until the process that started it is gone, however it went. Then it ends every process that
// works inside that process's temporary folder, and removes the folder.
import { readdirSync, readlinkSync, rmSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";

/**
 * @param {string} link
 * @param {string} dir
 */
function leadsInto(link, dir) {
  try {
    return `${readlinkSync(link)}/`.startsWith(`${dir}/`);
  } catch {
    return false;
  }
}

/**
 * The processes that work inside `dir`. MPD moves to `/`, but like every server it keeps its pid
 * file open as descriptor 3.
 * @param {string} dir
 * @returns {number[]}
 */
export function processesIn(dir) {
  return readdirSync("/proc")
    .map(Number)
    .filter((pid) => pid > 1 && pid !== process.pid)
    .filter((pid) => leadsInto(`/proc/${pid}/cwd`, dir) || leadsInto(`/proc/${pid}/fd/3`, dir));
}

/** @param {string} dir */
export async function sweep(dir) {
  // SIGQUIT comes first because it lets PostgreSQL give back its shared memory.
  for (let round = 0; round < 100; round++) {
    const pids = processesIn(dir);
    if (pids.length === 0) break;
    for (const pid of pids) {
      try {
        const isPostgres = readlinkSync(`/proc/${pid}/exe`).endsWith("/postgres");
        process.kill(pid, isPostgres && round < 25 ? "SIGQUIT" : "SIGKILL");
      } catch {}
    }
    await delay(20);
  }
  rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
}

const [, script, dir] = process.argv;
if (script === fileURLToPath(import.meta.url) && dir) {
  process.stdin.on("close", () => sweep(dir)).resume();
}
