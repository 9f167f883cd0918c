import { absolutePath } from "../shared/config/setting-types.js";
import type { Settings } from "../shared/config/settings.js";
import { UserError } from "../shared/errors.js";
import type { Station } from "../shared/station/station.js";
import { type Context, loadContext } from "./context.js";
import { demoFolders, makeDemoAudio } from "./demo/demo-audio.js";
import { EmbeddedServers } from "./services/embedded-servers.js";
import { checkMusicDir, privateMpd, withPrivateMpd } from "./services/private-mpd.js";
import { installAdvice, missingOf, packagesForStart } from "./services/system-packages.js";
import { stopSignal } from "./stop-signal.js";

export interface StartOptions {
  music?: string;
  demo?: boolean;
  config?: string;
}

/** Gets the station's MPD ready, and gives the settings that go with it. */
async function prepareMpd(
  { settings, sources, log }: Context,
  options: StartOptions,
  servers: EmbeddedServers,
  signal: AbortSignal,
): Promise<Settings> {
  if (options.demo) await makeDemoAudio(settings.DATA_DIR, log, signal);
  const demoMusic = options.demo ? demoFolders(settings.DATA_DIR).music : undefined;
  const musicDir = options.music ?? demoMusic;
  if (musicDir === undefined) {
    await servers.dismissMpd();
    return settings;
  }
  if (sources.MPD_HOST)
    log.warn(`${sources.MPD_HOST} is not used: --music and --demo run a private MPD`);
  const { server, streamUrl } = await privateMpd(settings, musicDir);
  await servers.startMpd(server, signal);
  return withPrivateMpd(settings, {
    musicDir,
    streamUrl,
    fillerIsSet: "CONTINOUS_AUDIOSPEC" in sources,
  });
}

async function setSampleSchedule(station: Station, wanted: boolean): Promise<void> {
  const { addSampleSchedule, removeSampleSchedule } = await import("./demo/sample-schedule.js");
  await (wanted ? addSampleSchedule : removeSampleSchedule)(station);
}

function announce(webUrl: string | undefined, { STREAM_URL }: Settings): void {
  const lines = ["Rigira is running. Ctrl-C stops it."];
  if (webUrl) lines.push(`  Web page  ${webUrl}`);
  if (STREAM_URL) lines.push(`  Stream    ${STREAM_URL}`);
  console.log(lines.join("\n"));
}

/** `rigira start`: every role in one process, beside the servers that it runs itself. */
export async function start(given: StartOptions): Promise<void> {
  const signal = stopSignal();
  const context = await loadContext({ config: given.config });
  if (given.music === "") throw new UserError("--music needs a folder of audio files");
  const options = { ...given, music: given.music && absolutePath(given.music) };
  if (options.music) checkMusicDir(options.music);
  const own = { mpd: Boolean(options.music || options.demo), redis: !context.settings.REDIS_URL };
  const missing = missingOf(packagesForStart(own));
  if (missing.length > 0) throw new UserError(installAdvice(missing));

  const servers = await EmbeddedServers.claim(context.settings, context.log);
  let failure: "failed to start" | "failed on air" = "failed to start";
  try {
    const steps = [
      servers.startPostgres(signal),
      servers.startRedis(signal),
      prepareMpd(context, options, servers, signal),
      // Loading the roles takes as long as starting the servers, so the two overlap.
      import("./run-roles.js"),
    ] as const;
    // No step may still be starting a server when a failure has the servers stopped.
    await Promise.allSettled(steps);
    if (signal.aborted) return;
    const [DATABASE_URL, REDIS_URL, withMpd, { runRoles }] = await Promise.all(steps);
    const settings = { ...withMpd, DATABASE_URL, REDIS_URL };
    await runRoles(["scheduler", "worker", "player", "web"], settings, context.log, {
      signal,
      beforeRoles: (station) => setSampleSchedule(station, options.demo === true),
      onReady({ webUrl }) {
        failure = "failed on air";
        announce(webUrl, settings);
      },
    });
  } finally {
    await servers.close(signal.aborted ? "stopped" : failure);
  }
}
