import { once } from "node:events";
import { opendirSync } from "node:fs";
import { type AddressInfo, createServer, isIPv6 } from "node:net";
import { hostname } from "node:os";
import type { Settings } from "../../shared/config/settings.js";
import { codeOf, messageOf, UserError } from "../../shared/errors.js";
import { layout } from "./data-dir.js";
import {
  lastMpdConfig,
  mpdConfig,
  mpdIdentity,
  mpdPlan,
  mpdSocket,
  type PrivateMpd,
} from "./mpd.js";
import { Server } from "./server.js";

/** What ReplayGain aims at, so that files with such tags and files without sound alike. */
const LOUDNESS_TARGET_LUFS = -18;

export function checkMusicDir(dir: string): void {
  if (/[\r\n]/.test(dir)) {
    throw new UserError(
      "MPD takes no music folder with a line break in its name. Give --music a link to it",
    );
  }
  try {
    opendirSync(dir).closeSync();
  } catch (error) {
    throw new UserError(
      `cannot read the music folder ${dir}: ${messageOf(error)}. Give --music a folder of audio files`,
    );
  }
}

/** MPD only logs a stream that it cannot open, and then cannot play, so the port is tried first. */
async function claimablePort(address: string, port: number): Promise<number> {
  const trial = createServer().listen(port, address);
  try {
    await once(trial, "listening");
    return (trial.address() as AddressInfo).port;
  } catch (error) {
    const cause = codeOf(error) === "EADDRINUSE" ? "it is in use" : messageOf(error);
    throw new UserError(
      `cannot serve the stream on port ${port} of ${address}: ${cause}. ` +
        "Set RIGIRA_STREAM_PORT or RIGIRA_STREAM_ADDRESS to another",
    );
  } finally {
    await new Promise((resolve) => trial.close(resolve));
  }
}

export function streamUrl({ address, port }: PrivateMpd["stream"]): string {
  const named = address === "0.0.0.0" || address === "::" ? hostname() : address;
  return `http://${isIPv6(named) ? `[${named}]` : named}:${port}/`;
}

/** The private MPD for these settings. One that still runs with others is stopped. */
export async function privateMpd(settings: Settings, musicDir: string) {
  const dir = layout(settings.DATA_DIR).mpd;
  const lastConfig = lastMpdConfig(dir);
  const lastPort = Number(/^ {2}port "(\d+)"/m.exec(lastConfig)?.[1] ?? 0);
  const stream = { address: settings.STREAM_ADDRESS, port: settings.STREAM_PORT || lastPort };
  const earlier = new Server(mpdIdentity(dir));
  if (earlier.pid() === undefined || lastConfig !== mpdConfig({ dir, musicDir, stream })) {
    await earlier.stop();
    stream.port = await claimablePort(stream.address, settings.STREAM_PORT);
  }
  return { server: new Server(mpdPlan({ dir, musicDir, stream })), streamUrl: streamUrl(stream) };
}

/** The settings of a station on the private MPD. What the user has set stays, except MPD_HOST. */
export function withPrivateMpd(
  settings: Settings,
  own: { musicDir: string; streamUrl: string; fillerIsSet: boolean },
): Settings {
  return {
    ...settings,
    MPD_HOST: mpdSocket(layout(settings.DATA_DIR).mpd),
    LOUDNESS_TARGET: settings.LOUDNESS_TARGET ?? LOUDNESS_TARGET_LUFS,
    TRIM_SILENCE: settings.TRIM_SILENCE ?? true,
    STREAM_URL: settings.STREAM_URL ?? own.streamUrl,
    FILE_PATH_SUGGESTION:
      settings.FILE_PATH_SUGGESTION.length > 0 ? settings.FILE_PATH_SUGGESTION : [own.musicDir],
    CONTINOUS_AUDIOSPEC: own.fillerIsSet
      ? settings.CONTINOUS_AUDIOSPEC
      : { kind: "randomdir", paths: [own.musicDir], howmany: 1 },
  };
}
