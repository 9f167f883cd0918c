import type { Item, Tags } from "../../../shared/items/item.js";
import type { AudioContext } from "../../../shared/kinds/audio-context.js";
import { LiveStream } from "../../../shared/network/fetch-error.js";
import { type AddResult, addSource } from "./add-source.js";
import { download } from "./download.js";
import { downloadProblem, originOfPlace } from "./download-problem.js";
import type { Wanted } from "./wanted.js";

export interface RemoteAudio extends Omit<Wanted, "content"> {
  details?: Tags & Pick<Item, "bookmark">;
  /** What its feed or playlist says. It stands in for the file in a simulation. */
  statedSeconds?: number;
  /** For how long to relay it if it turns out to be live. Without this, that is a failure. */
  relaySeconds?: number;
  /** A last look at the downloaded file. */
  accepts?(path: string): Promise<boolean>;
}

/** Downloads audio and adds it to the action, or reports why not. */
export async function addDownload(audio: RemoteAudio, context: AudioContext): Promise<AddResult> {
  const { url, accepts, relaySeconds } = audio;
  const details = { ...audio.details, origin: originOfPlace(url) };
  if (context.purpose === "simulation") {
    const durationSeconds = audio.statedSeconds ?? relaySeconds;
    return addSource({ ...details, uri: url.href, durationSeconds }, context);
  }
  try {
    return await download({ ...audio, content: "audio" }, context, async ({ path }) => {
      if (accepts && !(await accepts(path))) return "declined";
      return addSource({ ...details, path, link: true }, context);
    });
  } catch (error) {
    context.signal.throwIfAborted();
    if (error instanceof LiveStream && relaySeconds !== undefined) {
      const relay = { stream: url.href, durationSeconds: relaySeconds };
      return addSource({ ...details, ...relay }, context);
    }
    const problem = downloadProblem(url, error);
    context.report(problem);
    return problem.retryAfterMs === undefined ? "unusable" : "later";
  }
}
