import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
// A fault lasts for a time. These are its durations, not waits for something to happen.
import { setTimeout as last } from "node:timers/promises";
import type { Random } from "../../src/shared/random.js";
import { waitFor } from "../support/index.js";
import type { Step } from "../support/mpd-tap.js";
import type { Member, Rig } from "./rig.js";

/** What a fault strikes, which decides what it may be blamed for. */
export type Target =
  | "scheduler"
  | "player"
  | "worker"
  | "web"
  | "redis"
  | "postgres"
  | "mpd"
  | "operator"
  | "spool"
  | "clock";

export interface Fault {
  name: string;
  targets: Target[];
  /** Whether it may silence the station until 2 s after it is over. */
  silences?: boolean;
  available?(rig: Rig): boolean;
  /** Returns when the fault is over. */
  inject(rig: Rig, options: { random: Random; outageMs: number }): Promise<unknown>;
}

const PAST_THE_LEASE_MS = 7000;

async function recover(member: Member, signal: string): Promise<void> {
  if (signal === "SIGKILL") {
    await member.process.exited;
    return member.start();
  }
  await last(PAST_THE_LEASE_MS);
  member.process.signal("SIGCONT");
}

function roleFaults(role: "scheduler" | "player" | "worker" | "web"): Fault[] {
  const signalled = (["SIGKILL", "SIGSTOP"] as const).map((signal) => ({
    name: `${role}: ${signal}`,
    targets: [role],
    async inject(rig, { random }) {
      const member = await rig.active(role, random());
      member.process.signal(signal);
      await recover(member, signal);
    },
  }));
  const cutOff: Fault = {
    name: `${role}: cut off from the servers`,
    targets: [role],
    available: ({ hasHosts }) => hasHosts,
    async inject(rig, { random }) {
      const { host } = await rig.active(role, random());
      host.setLink("down");
      await last(PAST_THE_LEASE_MS + 2000);
      host.setLink("up");
    },
  };
  return role === "web" ? signalled : [...signalled, cutOff];
}

function playerStruckAt(
  step: Step | "after it stores its intent",
  signal: "SIGKILL" | "SIGSTOP",
): Fault {
  return {
    name: `player: ${signal} ${step}`,
    targets: ["player"],
    async inject(rig) {
      const member = await rig.active("player");
      const options = {
        what: `the moment ${step}`,
        timeoutMs: 45_000,
        everyMs: 40,
        explain: () => member.process.stderr.slice(-3000),
      };
      let struck = false;
      const strike = () => {
        member.process.signal(signal);
        struck = true;
      };
      if (step === "after it stores its intent") {
        const intents = () =>
          rig.postgres.query(
            "SELECT FROM queue_entries WHERE occurrence_id > 0 AND entry->>'phase' = 'intended'",
          );
        await waitFor(async () => (await intents()).length > 0, options).then(strike);
      } else {
        member.tap.strikeAt(step, strike);
        await waitFor(() => struck, options).finally(member.tap.disarm);
      }
      await recover(member, signal);
    },
  };
}

function serversAway(
  name: string,
  targets: ("redis" | "postgres")[],
  how: "stop" | "kill",
  long: boolean,
): Fault {
  return {
    name,
    targets,
    async inject(rig, { outageMs }) {
      await Promise.all(targets.map((server) => rig[server][how]()));
      if (long) await last(outageMs);
      await Promise.all(targets.map((server) => rig[server].start()));
    },
  };
}

function mpdRestart(name: string, how: "stop" | "kill", keepsState: boolean): Fault {
  return {
    name: `MPD: ${name}`,
    targets: ["mpd"],
    silences: true,
    async inject({ mpd }, { random }) {
      await mpd[how]();
      if (!keepsState) mpd.forgetState();
      await last(random() * 4000);
      await mpd.start();
    },
  };
}

function operator(command: string): Fault {
  return {
    name: `operator: ${command}`,
    targets: ["operator"],
    silences: command === "clear" || command === "stop",
    inject: ({ mpd }) => mpd.command(command),
  };
}

function clockStep(offsetMs: number): Fault {
  return {
    name: `clock: ${offsetMs > 0 ? "forward, then back" : "back, then forward"}`,
    targets: ["clock"],
    async inject(rig) {
      rig.stepClock(offsetMs);
      await last(4000);
      rig.stepClock(0);
    },
  };
}

export const FAULTS: Fault[] = [
  ...(["scheduler", "player", "worker", "web"] as const).flatMap(roleFaults),
  ...(
    ["after it stores its intent", "before MPD's answer", "before it records the result"] as const
  ).flatMap((step) => [playerStruckAt(step, "SIGKILL"), playerStruckAt(step, "SIGSTOP")]),
  playerStruckAt("before its add reaches MPD", "SIGKILL"),
  serversAway("Redis: restarted", ["redis"], "kill", false),
  { name: "Redis: emptied", targets: ["redis"], inject: ({ redis }) => redis.command("FLUSHALL") },
  serversAway("Redis: away", ["redis"], "stop", true),
  serversAway("PostgreSQL: restarted", ["postgres"], "kill", false),
  serversAway("PostgreSQL: away", ["postgres"], "stop", true),
  serversAway("Redis and PostgreSQL: away", ["redis", "postgres"], "stop", true),
  mpdRestart("restarted with its state file", "stop", true),
  mpdRestart("killed, and restarted with an old state file", "kill", true),
  mpdRestart("restarted without its state file", "kill", false),
  ...["clear", "shuffle", "next", "stop"].map(operator),
  {
    name: "spool: full",
    targets: ["spool"],
    available: ({ canFillSpool }) => canFillSpool,
    async inject({ spoolDir }) {
      const ballast = join(spoolDir, "ballast");
      // The player frees space as it goes, so it is taken again and again.
      for (let round = 0; round < 80; round++) {
        try {
          writeFileSync(ballast, Buffer.alloc(round === 0 ? 32 * 1024 ** 2 : 1024 ** 2), {
            flag: "a",
          });
        } catch {}
        await last(100);
      }
      rmSync(ballast);
    },
  },
  {
    name: "spool: files removed",
    targets: ["spool"],
    async inject({ spoolDir }, { random }) {
      const items = readdirSync(spoolDir).filter((name) => name.endsWith(".flac"));
      for (const name of items)
        if (random() < (name.includes("filler") ? 0.1 : 0.6))
          rmSync(join(spoolDir, name), { force: true });
    },
  },
  clockStep(10_000),
  clockStep(-10_000),
];
