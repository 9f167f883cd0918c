import { spoolDisagreement, zoneDisagreement } from "../../shared/station/agreement.js";
import { liveProcesses } from "../../shared/station/heartbeat.js";
import type { Finding } from "../../shared/station/reports.js";
import type { Store } from "../../shared/station/station.js";
import { checkThisHost } from "./check-host.js";
import { checkSchedule } from "./check-schedule.js";
import { fault, ok, warning } from "./findings.js";

async function checkRoles(store: Store): Promise<Finding[]> {
  const processes = await liveProcesses(store.db);
  if (processes.length === 0) return [ok("Roles", "the station is not running")];
  const running = new Set(processes.flatMap(({ roles, queues }) => [...roles, ...queues]));
  const absent = [
    ...["scheduler", "player"]
      .filter((role) => !running.has(role))
      .map((role) => fault("Roles", `no ${role} is running`, `run \`rigira ${role}\``)),
    ...["audiogen", "download", "filler"]
      .filter((queue) => !running.has(queue))
      .map((queue) => fault("Roles", `no worker takes the ${queue} queue`, "run `rigira worker`")),
  ];
  const problems = [
    ...processes.flatMap(({ host, problems }) => problems.map((problem) => `${host}: ${problem}`)),
    await spoolDisagreement(store),
    await zoneDisagreement(store),
  ].flatMap((problem) => {
    const [message, remedy = "see that process's log"] = problem?.split("; ") ?? [];
    return message ? warning("Roles", message, remedy) : [];
  });
  return absent.length + problems.length > 0
    ? [...absent, ...problems]
    : [ok("Roles", "every role is running")];
}

/** Checks the set-up as this host sees it. */
export async function diagnose(store: Store): Promise<Finding[]> {
  const [row] = await store.db.$queryRaw<
    { version: string }[]
  >`SELECT current_setting('server_version') AS version`;
  return [
    ok("PostgreSQL", `PostgreSQL ${row?.version} answers`),
    ...(await checkThisHost(store.settings, store.spool)),
    ...(await checkRoles(store)),
    ...(await checkSchedule(store)),
  ];
}
