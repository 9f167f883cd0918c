import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { ServerPlan } from "./server.js";
import { shortPath } from "./short-path.js";
import { replies } from "./socket-probe.js";

export interface PrivateMpd {
  dir: string;
  musicDir: string;
  stream: { address: string; port: number };
}

export function mpdSocket(dir: string): string {
  return join(shortPath(dir), "socket");
}

function quoted(value: string): string {
  return `"${value.replace(/["\\]/g, "\\$&")}"`;
}

function readIfThere(file: string): string {
  return existsSync(file) ? readFileSync(file, "utf8") : "";
}

function musicLine(musicDir: string): string {
  return `music_directory ${quoted(musicDir)}\n`;
}

export function mpdConfig({ dir, musicDir, stream }: PrivateMpd): string {
  const own = shortPath(dir);
  // The digest makes an edit of local.conf count as a change of this file.
  const local = createHash("sha256")
    .update(readIfThere(join(dir, "local.conf")))
    .digest("hex");
  return `# Rigira writes this file at each start. Put further outputs in local.conf beside it.
${musicLine(musicDir)}bind_to_address "${mpdSocket(dir)}"
db_file "${own}/library"
state_file "${own}/state"
# Written only after a change. An old state would bring back, after a crash, what has aired.
state_file_interval "1"
auto_update "yes"
replaygain "track"
zeroconf_enabled "no"
filesystem_charset "UTF-8"
# MPD 0.23 sometimes plays a song at full scale when its sample format differs from the last.
audio_output_format "44100:16:2"

audio_output {
  type "httpd"
  name "Rigira"
  bind_to_address ${quoted(stream.address)}
  port "${stream.port}"
  encoder "lame"
  bitrate "192"
  format "44100:16:2"
  mixer_type "software"
  always_on "yes"
  tags "yes"
}

# local.conf ${local.slice(0, 16)}
include_optional "${own}/local.conf"
`;
}

/** The configuration that the private MPD was last started with. */
export function lastMpdConfig(dir: string): string {
  return readIfThere(join(dir, "mpd.conf"));
}

/** Enough of a plan to find the private MPD and stop it. */
export function mpdIdentity(dir: string): ServerPlan {
  return {
    name: "MPD",
    dir,
    stopSignal: "SIGTERM",
    prepare: () => Promise.reject(new Error("MPD cannot be started without a music folder")),
    answers: () => replies({ path: mpdSocket(dir) }, "ping\n", /^(OK\n|ACK )/m),
  };
}

/** An MPD that needs no sound card: it plays to an HTTP stream. */
export function mpdPlan(mpd: PrivateMpd): ServerPlan {
  const { dir, musicDir } = mpd;
  return {
    ...mpdIdentity(dir),
    hangLimitMs: 10_000,
    async prepare() {
      await mkdir(dir, { recursive: true, mode: 0o700 });
      if (!lastMpdConfig(dir).includes(musicLine(musicDir))) {
        for (const name of ["library", "state"]) await rm(join(dir, name), { force: true });
      }
      await writeFile(join(dir, "mpd.conf"), mpdConfig(mpd));
      // An output in local.conf may need these to find the user's sound server.
      const { HOME, XDG_RUNTIME_DIR } = process.env;
      const args = ["--no-daemon", "--stderr", "mpd.conf"];
      return { command: "mpd", args, env: { HOME, XDG_RUNTIME_DIR } };
    },
  };
}

/** `auto_update` sees only what changes while MPD runs, so each start asks for a scan. */
export async function rescanLibrary(dir: string): Promise<void> {
  await replies({ path: mpdSocket(dir) }, "update\n", /^(OK\n|ACK )/m);
}
