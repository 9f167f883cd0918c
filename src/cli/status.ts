import { nameOf } from "../shared/schedule/occurrences.js";
import { type LiveProcess, liveProcesses } from "../shared/station/heartbeat.js";
import type { RoleName } from "../shared/station/station.js";
import { formatDuration } from "../shared/timegen/duration.js";
import { type Now, readNow } from "../web/api/now.js";
import type { CommonOptions } from "./context.js";
import { withStore } from "./open-store.js";
import { columns } from "./terminal.js";

const SHOWN = 3;
const ROLES: RoleName[] = ["scheduler", "worker", "player", "web"];

function songName({ artist, title, origin, source, label }: Now["queue"][number]): string {
  const name = [artist, title].filter(Boolean).join(" - ") || origin;
  return `${name} (${source === "event" ? `event: ${label}` : source})`;
}

function onAirLine({ current, state, notes }: Now): string {
  if (!current) return `nothing: ${state === "stop" ? "MPD is stopped" : notes.join("; ")}`;
  const length = current.duration === null ? "" : ` of ${formatDuration(current.duration)}`;
  return `${songName(current)}, ${state === "pause" ? "paused at " : ""}${formatDuration(current.elapsed)}${length}`;
}

function roleLine(role: RoleName, processes: LiveProcess[]): string {
  const described = processes
    .filter(({ roles }) => roles.includes(role))
    .map(({ host, pid, leases, queues }) => {
      const standing = leases.includes(role) ? ", active" : ", standing by";
      const detail = role === "worker" ? `, ${queues.join(" ")}` : role === "web" ? "" : standing;
      return `${host} (pid ${pid}${detail})`;
    });
  return `${role}: ${described.join(", ") || "not running"}`;
}

export function status(options: CommonOptions & { json?: boolean }): Promise<void> {
  return withStore(options, async (store) => {
    const [now, processes] = await Promise.all([readNow(store), liveProcesses(store.db)]);
    const alerts = (await store.db.alert.findMany({ where: { recoveredAt: null } })).map(
      ({ message }) => message,
    );
    if (options.json) {
      const alive = processes.map(({ host, pid, roles, leases, problems }) => ({
        host,
        pid,
        roles,
        leases,
        problems,
      }));
      console.log(JSON.stringify({ ...now, processes: alive, alerts }, null, 2));
      return;
    }
    const events = now.next_events
      .slice(0, SHOWN)
      .map(
        ({ at, nick, alarm_id }) =>
          `${at.slice(0, 19).replace("T", " ")}  ${nameOf({ nick, alarmId: alarm_id })}`,
      );
    const sections = {
      "On air": [onAirLine(now)],
      Next: now.queue
        .slice(0, SHOWN)
        .map((song) => `${song.starts_at.slice(11, 19)}  ${songName(song)}`),
      Events: [
        ...(now.events_enabled ? [] : ["paused"]),
        ...(events.length > 0 ? events : ["none"]),
      ],
      Roles: ROLES.map((role) => roleLine(role, processes)),
      Problems: [
        ...alerts,
        ...processes.flatMap(({ host, problems }) =>
          problems.map((problem) => `${host}: ${problem}`),
        ),
      ],
    };
    console.log(
      columns(
        Object.entries(sections).flatMap(([title, lines]) =>
          lines.map((line, index) => [index === 0 ? title : "", line]),
        ),
      ),
    );
  });
}
