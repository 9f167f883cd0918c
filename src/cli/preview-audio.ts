import type { Item } from "../shared/items/item.js";
import type { Audiospec } from "../shared/kinds/audiospec.js";
import { generateWithFallbacks, type JobStore, newJob } from "../workers/audiogen/generate.js";

/** Prepares an audiospec off air, leaving no trace in what airs later. */
export async function previewAudio(
  store: JobStore,
  spec: Audiospec,
  signal: AbortSignal,
): Promise<{ items: Item[]; problems: string[] }> {
  const job = newJob(store, { owner: "preview", purpose: "preview", signal });
  const { items, problems } = await generateWithFallbacks(spec, job);
  return { items, problems: problems.map(({ message }) => message) };
}
