import { writeFile } from "node:fs/promises";
import type { Settings } from "../../shared/config/settings.js";
import { messageOf } from "../../shared/errors.js";
import { describeAddress, mpdAddress } from "../../shared/mpd/address.js";
import { MpdConnection } from "../../shared/mpd/connection.js";
import { allValues, parseStatus } from "../../shared/mpd/replies.js";
import type { Spool } from "../../shared/spool/spool.js";
import type { Finding } from "../../shared/station/reports.js";
import { fault, ok, warning } from "./findings.js";

const NEEDED_COMMANDS = ["addid", "deleteid", "moveid", "playid"];

/** A tenth of a second of 8-bit silence. */
const SILENT_WAV = Buffer.concat([
  Buffer.from(
    "524946464403000057415645666d74201000000001000100401f0000401f0000010008006461746120030000",
    "hex",
  ),
  Buffer.alloc(800, 128),
]);

/** Has MPD read a file's tags, which proves the point without touching its queue. */
async function checkSpoolAccess(mpd: MpdConnection, spool: Spool): Promise<Finding> {
  const check = "MPD and the spool";
  if (mpd.isMopidy && mpd.isSameHost)
    return ok(check, `Mopidy opens files itself, so its user must be able to read ${spool.dir}`);
  if (mpd.localAddress !== undefined)
    return ok(check, "over TCP, MPD fetches the spool's files from the player by HTTP");
  const { name } = await spool.write("preview", async (path) => {
    await writeFile(path, SILENT_WAV);
    return { extension: "wav" };
  });
  try {
    await mpd.send("lsinfo", `file://${spool.path(name)}`);
    return ok(check, `MPD can read ${spool.dir}`);
  } catch (error) {
    return fault(
      check,
      `MPD cannot read files in ${spool.dir}: ${messageOf(error)}`,
      "set SPOOL_DIR to a folder that MPD's user can enter, with every folder above it. Under systemd's PrivateTmp, that must be outside /tmp",
    );
  } finally {
    await spool.remove([name]);
  }
}

async function checkConnected(mpd: MpdConnection, spool: Spool): Promise<Finding[]> {
  const findings = [
    ok("MPD", `${mpd.isMopidy ? "Mopidy" : "MPD"} answers at ${describeAddress(mpd.address)}`),
  ];
  const allowed = allValues(await mpd.send("commands"), "command");
  const refused = NEEDED_COMMANDS.filter((command) => !allowed.includes(command));
  if (refused.length > 0) {
    findings.push(
      fault(
        "MPD",
        `MPD does not allow ${refused.join(", ")}`,
        "put a password with all permissions in MPD_HOST, as password@host",
      ),
    );
  }
  if (!mpd.isMopidy && !allValues(await mpd.send("outputs"), "outputenabled").includes("1")) {
    findings.push(
      fault(
        "MPD",
        "MPD has no output that is enabled",
        "run `mpc outputs`, then `mpc enable` with one's number",
      ),
    );
  }
  const { error, volume } = parseStatus(await mpd.send("status"));
  if (error) findings.push(warning("MPD", `MPD reports: ${error}`, "see MPD's own log"));
  if (volume === 0) findings.push(warning("MPD", "MPD's volume is 0", "run `mpc volume 100`"));
  return [...findings, await checkSpoolAccess(mpd, spool)];
}

export async function checkMpd(settings: Settings, spool: Spool): Promise<Finding[]> {
  let mpd: MpdConnection | undefined;
  try {
    mpd = await MpdConnection.open(mpdAddress(settings));
    return await checkConnected(mpd, spool);
  } catch (error) {
    const remedy = /password|permission/i.test(messageOf(error))
      ? "set MPD_HOST to password@host, or password@/path/to/socket"
      : "start MPD and set MPD_HOST to its socket or host, or let `rigira start --music DIR` run one";
    return [fault("MPD", messageOf(error), remedy)];
  } finally {
    mpd?.close();
  }
}
