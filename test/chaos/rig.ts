// A station with two of each role, each on a host of its own where that can be had.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  type CliProcess,
  onCleanUp,
  startPostgres,
  startStation,
  tempDir,
  waitFor,
  writeTone,
} from "../support/index.js";
import { tapMpd } from "../support/mpd-tap.js";
import { createHosts, type Host } from "./network.js";

export const FILLER_PITCHES = [210, 230, 250, 275, 300, 330, 360, 395];
export const SONG_SECONDS = 2;
const ROLES = ["scheduler", "scheduler", "player", "player", "worker", "worker"];

export interface Member {
  role: string;
  process: CliProcess;
  host: Host | undefined;
  tap: Awaited<ReturnType<typeof tapMpd>> | undefined;
  /** Starts it, and waits until it serves. */
  start(): Promise<void>;
}

/** A small disk of its own for the spool, so that it can be filled. Only root can mount one. */
function mountSmallDisk(dir: string): boolean {
  try {
    execFileSync("mount", ["-t", "tmpfs", "-o", "size=32m", "tmpfs", dir], { stdio: "ignore" });
    onCleanUp(() => execFileSync("umount", ["--lazy", dir]));
    return true;
  } catch {
    return false;
  }
}

/** A song that an old state file brings back is logged by its tags alone. */
async function taggedMusic(): Promise<string> {
  const dir = tempDir();
  for (const pitch of FILLER_PITCHES) {
    await writeTone(join(dir, `${pitch}.flac`), {
      pitch,
      seconds: SONG_SECONDS,
      tags: { title: String(pitch) },
    });
  }
  return dir;
}

export async function startRig({ guardOff = false, minAhead = 10 }) {
  const SPOOL_DIR = tempDir();
  const canFillSpool = mountSmallDisk(SPOOL_DIR);
  const clockFile = join(tempDir(), "offset");
  writeFileSync(clockFile, "0");
  const [postgres, music] = await Promise.all([
    startPostgres({ settings: { max_connections: 150 } }),
    taggedMusic(),
  ]);
  const station = await startStation({
    roles: [],
    database: postgres,
    mpd: { stateFile: true },
    env: { CLOCK_OFFSET_FILE: clockFile },
    settings: {
      SPOOL_DIR,
      CACHING_TIME: 5,
      FADE_SECS: 0.3,
      LOW_DISK_SPACE: "1MB",
      MIN_PLAYLIST_LENGTH: minAhead,
      CONTINOUS_AUDIOSPEC: { kind: "randomdir", paths: [music] },
    },
  });
  const postgresSocket = join(
    new URLSearchParams(postgres.url.split("?")[1]).get("host"),
    ".s.PGSQL.5432",
  );
  const hosts = await createHosts(ROLES.length, {
    postgres: postgresSocket,
    redis: station.redis.socket,
  });
  const preloads = ["../support/injected-clock.js", ...(guardOff ? ["guard-off.js"] : [])];
  const node = [
    process.execPath,
    ...preloads.flatMap((name) => ["--import", new URL(name, import.meta.url).href]),
  ];

  const members: Member[] = [];
  for (const [index, role] of [...ROLES, "web"].entries()) {
    const host = hosts?.[index];
    const tap = role === "player" ? await tapMpd(station.mpd.socket) : undefined;
    const settings = { ...host?.settings, ...(tap && { MPD_HOST: tap.path }) };
    const member: Member = {
      role,
      host,
      tap,
      process: undefined,
      async start() {
        member.process = station.spawn(role, {
          settings,
          launcher: [...(host?.launcher ?? []), ...node],
        });
        const registered = () =>
          postgres.query("SELECT FROM heartbeats WHERE (report->>'pid')::int = $1", [
            member.process.pid,
          ]);
        await waitFor(async () => (await registered()).length > 0, {
          what: `the ${role} to start`,
          timeoutMs: 90_000,
          everyMs: 250,
          explain: () => member.process.stderr,
        });
      },
    };
    members.push(member);
  }
  await Promise.all(members.map((member) => member.start()));
  await station.pcm.waitForSound();

  const clockSteps = [{ atMs: 0, offsetMs: 0 }];
  return {
    ...station,
    postgres,
    members,
    canFillSpool,
    clockSteps,
    hasHosts: hosts !== undefined,
    stepClock(offsetMs: number): void {
      clockSteps.push({ atMs: Date.now(), offsetMs });
      writeFileSync(clockFile, String(offsetMs));
    },
    /** The holder of a role's lease, or for a role with none, any member. */
    active(role: string, choice = 0): Promise<Member> {
      const ofRole = members.filter((member) => member.role === role);
      if (role === "worker" || role === "web")
        return Promise.resolve(ofRole[Math.floor(choice * ofRole.length)]);
      const holder = async () => {
        const [lease] = await postgres.query(
          "SELECT holder FROM leases WHERE role = $1 AND expires_at > now()",
          [role],
        );
        return ofRole.find((member) => lease.holder.includes(`-${member.process.pid}-`));
      };
      return waitFor(holder, { what: `an active ${role}`, everyMs: 100 });
    },
  };
}

export type Rig = Awaited<ReturnType<typeof startRig>>;
