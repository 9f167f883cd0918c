import { UserError } from "../shared/errors.js";
import type { RoleName } from "../shared/station/station.js";
import { type CommonOptions, loadContext } from "./context.js";
import { reachServers } from "./services/reach-servers.js";
import { stopSignal } from "./stop-signal.js";

/** `rigira scheduler`, `worker`, `player` and `web`. */
export async function role(
  name: RoleName,
  options: CommonOptions & { queues?: string[] },
): Promise<void> {
  const signal = stopSignal();
  const { settings, log } = await loadContext(options);
  const wanted = options.queues
    ?.flatMap((list) => list.toLowerCase().split(/[\s,]+/))
    .filter(Boolean);
  const known = wanted && (await import("../workers/worker.js")).WORKER_QUEUES;
  const unknown = wanted?.find((queue) => !known?.some((one) => one === queue));
  if (unknown || wanted?.length === 0)
    throw new UserError(`--queues takes ${known?.join(", ")}, not "${unknown ?? ""}"`);
  const queues = known?.filter((queue) => wanted?.includes(queue));

  const servers = await reachServers(settings, "both", log);
  const { runRoles } = await import("./run-roles.js");
  await runRoles([name], servers.settings, log, { signal, queues }).finally(servers.release);
}
