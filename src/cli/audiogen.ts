import { stat } from "node:fs/promises";
import { systemClock } from "../shared/clock.js";
import { UserError } from "../shared/errors.js";
import { parseAudiospec } from "../shared/kinds/audiospec.js";
import { mpdAddress } from "../shared/mpd/address.js";
import { SharedConnection } from "../shared/mpd/shared-connection.js";
import { Spool } from "../shared/spool/spool.js";
import { DAY_MS } from "../shared/timegen/zone.js";
import { type CommonOptions, loadContext } from "./context.js";
import { previewAudio } from "./preview-audio.js";
import { readSpec } from "./read-spec.js";
import { loadRegistry } from "./registry.js";
import { stopSignal } from "./stop-signal.js";

/** No player cleans up after this command, so each run removes what earlier ones left. */
async function removeOldFiles(spool: Spool): Promise<void> {
  for (const name of await spool.names()) {
    const file = await stat(spool.path(name)).catch(() => undefined);
    if (file && Date.now() - file.ctimeMs > DAY_MS) await spool.remove([name]);
  }
}

export async function audiogen(specArgument: string, options: CommonOptions): Promise<void> {
  const { settings, log } = await loadContext(options);
  const spec = parseAudiospec(await loadRegistry(settings), await readSpec(specArgument));
  const spool = Spool.of(settings, `audiogen${process.getuid?.() ?? ""}`);
  await removeOldFiles(spool);
  const mpd = new SharedConnection(mpdAddress(settings));
  const { items, problems } = await previewAudio(
    { settings, log, spool, mpd, clock: systemClock },
    spec,
    stopSignal(),
  );
  if (items.length === 0) throw new UserError(problems.join("\n"));
  for (const problem of problems) console.error(`rigira: ${problem}`);
  for (const { type, location } of items)
    console.log(type === "spool" ? `file://${spool.path(location)}` : location);
}
