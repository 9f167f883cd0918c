import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { replies } from "../../src/cli/services/socket-probe.js";
import { freePort } from "./free-port.js";
import type { TestPlayer } from "./mpd.js";
import { mpdClient } from "./mpd-client.js";
import { Pcm } from "./pcm.js";
import { RATE } from "./pcm-segments.js";
import { tempDir } from "./temp-dir.js";
import { TestServer } from "./test-server.js";

export interface MopidyOptions {
  password?: string;
  musicDir?: string;
  /** Further sections for mopidy.conf. */
  config?: string;
}

/** Mopidy with its MPD front end, on TCP. */
export async function startMopidy(options: MopidyOptions = {}): Promise<TestPlayer> {
  const { password, musicDir = tempDir() } = options;
  const dir = join(tempDir(), "mopidy");
  mkdirSync(dir);
  const address = { host: "127.0.0.1", port: await freePort() };
  const pcm = await Pcm.listen(join(dir, "pcm"));
  const output = [
    "audioconvert ! audioresample",
    `audio/x-raw,format=S16LE,rate=${RATE},channels=1`,
    `filesink location=${dir}/pcm sync=true buffer-mode=unbuffered`,
  ].join(" ! ");
  const config = [
    `[audio]\noutput = ${output}`,
    `[mpd]\nhostname = ${address.host}\nport = ${address.port}\npassword = ${password ?? ""}\nzeroconf =`,
    `[file]\nmedia_dirs = ${musicDir}`,
    "[http]\nenabled = false",
    options.config ?? "",
  ];
  writeFileSync(join(dir, "mopidy.conf"), config.join("\n"));
  const server = new TestServer({
    name: "Mopidy",
    dir,
    stopSignal: "SIGTERM",
    prepare: async () => ({
      command: "mopidy",
      args: ["--config", "mopidy.conf"],
      env: { HOME: dir },
    }),
    answers: () => replies(address, "", /^OK MPD/),
  });
  await server.start();
  const host = `${password ? `${password}@` : ""}${address.host}`;
  return Object.assign(server, mpdClient(address, password), {
    pcm,
    musicDir,
    port: address.port,
    settings: { MPD_HOST: host, MPD_PORT: String(address.port) },
  });
}
