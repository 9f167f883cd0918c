// A low priority counts only within a scheduling group, and MPD is in another: it could wait 70 ms
// for a core at a ring. So a busy program is stopped while the player has the right of way.
import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from "node:child_process";
import { onRightOfWay } from "../../shared/right-of-way.js";

/** The exit statuses of a program that is missing, or may not be run. */
export const CANNOT_RUN = [126, 127];

/** Without these arguments to `setpriv`, a stopped program would outlive a killed parent for ever. */
const DIE_WITH_PARENT = ["--pdeathsig", "KILL", "--"];

let hasSetpriv: boolean | undefined;

/** Where there is no `setpriv`, as on macOS, the program is never stopped. */
export function spawnGivingWay(
  program: string,
  args: string[],
  options: SpawnOptions,
): ChildProcess {
  hasSetpriv ??= spawnSync("setpriv", [...DIE_WITH_PARENT, "true"]).status === 0;
  if (!hasSetpriv) return spawn(program, args, options);
  const child = spawn("setpriv", [...DIE_WITH_PARENT, program, ...args], options);
  const unsubscribe = onRightOfWay(async (over) => {
    child.kill("SIGSTOP");
    await over;
    child.kill("SIGCONT");
  });
  return child.once("close", unsubscribe);
}
