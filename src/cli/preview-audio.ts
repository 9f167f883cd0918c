import type { Item } from "../shared/items/item.js";
import type { Audiospec } from "../shared/kinds/audiospec.js";
import type { Store } from "../shared/station/station.js";
import { generateWithFallbacks } from "../workers/audiogen/generate.js";

/** Prepares an audiospec off air, leaving no trace in what airs later. */
export async function previewAudio(
  {
    settings,
    clock,
    log,
    db,
    spool,
    mpd,
  }: Pick<Store, "settings" | "clock" | "log" | "spool" | "mpd"> & Partial<Pick<Store, "db">>,
  spec: Audiospec,
  signal: AbortSignal,
): Promise<{ items: Item[]; problems: string[] }> {
  const { items, problems } = await generateWithFallbacks(spec, {
    settings,
    clock,
    log,
    db,
    spool,
    signal,
    ahead: [],
    owner: "preview",
    purpose: "preview",
    airsAtMs: clock.now(),
    random: Math.random,
    mpd: () => mpd.get(),
    progress: () => {},
  });
  return { items, problems: problems.map(({ message }) => message) };
}
