import { chmodSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { replies } from "../../src/cli/services/socket-probe.js";
import { freePort } from "./free-port.js";
import { type MpdClient, mpdClient } from "./mpd-client.js";
import { Pcm } from "./pcm.js";
import { RATE } from "./pcm-segments.js";
import { tempDir } from "./temp-dir.js";
import { TestServer } from "./test-server.js";

export interface MpdOptions {
  /** Also listen on TCP, and make `settings` use it. */
  tcp?: boolean;
  password?: string;
  /** The library, which is scanned before this returns. The default is a new empty folder. */
  musicDir?: string;
  /** Default `software`. */
  mixer?: "software" | "none";
  /** Keep the queue across a clean restart. */
  stateFile?: boolean;
  crossfadeSeconds?: number;
  /** Run as this user. Only root can. */
  uid?: number;
  /** Further lines for mpd.conf. */
  config?: string;
}

/** MPD or Mopidy. Its `pcm` goes on across restarts. */
export type TestPlayer = TestServer &
  MpdClient & {
    pcm: Pcm;
    musicDir: string;
    /** What points Rigira at it. */
    settings: { MPD_HOST: string; MPD_PORT: string };
    /** Its TCP port, if it has one. */
    port: number | undefined;
  };

export type TestMpd = TestPlayer & {
  socket: string;
  /** Deletes the state file. Call it while MPD is stopped. */
  forgetState(): void;
};

export async function startMpd(options: MpdOptions = {}): Promise<TestMpd> {
  const { password, musicDir = tempDir(), mixer = "software", uid } = options;
  const dir = join(tempDir(), "mpd");
  mkdirSync(dir);
  chmodSync(dir, 0o777);
  const socket = join(dir, "socket");
  const port = options.tcp ? await freePort() : undefined;
  const pcm = await Pcm.listen(join(dir, "pcm"));
  const config = [
    `music_directory "${musicDir.replace(/["\\]/g, "\\$&")}"`,
    `db_file "${dir}/library"`,
    `bind_to_address "${socket}"`,
    port && `bind_to_address "127.0.0.1:${port}"`,
    password && `password "${password}@read,add,control,admin"`,
    options.stateFile && `state_file "${dir}/state"`,
    'zeroconf_enabled "no"',
    // MPD 0.23 sometimes plays a song at full scale when its sample format differs from the last.
    `audio_output_format "${RATE}:16:2"`,
    `audio_output {\ntype "fifo"\nname "pcm"\npath "${dir}/pcm"`,
    `format "${RATE}:16:1"\nmixer_type "${mixer}"\n}`,
    options.config,
  ];
  writeFileSync(join(dir, "mpd.conf"), `${config.filter(Boolean).join("\n")}\n`);
  const server = new TestServer({
    name: "MPD",
    dir,
    stopSignal: "SIGTERM",
    prepare: async () => ({
      command: "mpd",
      args: ["--no-daemon", "--stderr", "mpd.conf"],
      uid,
      gid: uid,
    }),
    answers: () => replies({ path: socket }, "", /^OK MPD/),
  });
  await server.start();
  const client = mpdClient({ path: socket }, password);
  await client.update();
  if (options.crossfadeSeconds) await client.command("crossfade", options.crossfadeSeconds);
  const host = `${password ? `${password}@` : ""}${port ? "127.0.0.1" : socket}`;
  return Object.assign(server, client, {
    pcm,
    musicDir,
    socket,
    port,
    settings: { MPD_HOST: host, MPD_PORT: String(port ?? 6600) },
    forgetState: () => rmSync(join(dir, "state"), { force: true }),
  });
}
