import { randomUUID } from "node:crypto";
import type { FillerRequest } from "../../shared/queues/jobs.js";
import type { FillerNeed } from "./decisions/filler-need.js";
import { isFiller, itemOfSong } from "./entry.js";
import type { View } from "./view.js";

const MAX_SONGS_AHEAD = 100;

/** `songsSinceJingle` counts up to and including the current song. */
export function fillerRequest(
  need: FillerNeed,
  view: View,
  songsSinceJingle: number,
): FillerRequest {
  const kept = view.upcoming.filter((slot) => !need.replace.includes(slot));
  const filler = kept.filter(({ entry }) => isFiller(entry));
  const lastJingle = filler.findLastIndex(({ entry }) => entry?.filler?.role === "jingle");
  const ahead = [view.current ?? [], kept].flat().slice(-MAX_SONGS_AHEAD);
  return {
    id: randomUUID(),
    count: need.count,
    startsAtMs: Math.round(need.startsAtMs),
    // The job shows in Bull Board, and a URL's password must not.
    ahead: ahead
      .map(({ entry, song }) => entry?.item ?? itemOfSong(song))
      .map((item) => ({
        ...item,
        cover: undefined,
        location: item.type === "spool" ? item.location : item.origin,
      })),
    songsSinceJingle: filler.length - 1 - lastJingle + (lastJingle < 0 ? songsSinceJingle : 0),
    crossfadeSeconds: view.status.crossfadeSeconds,
    landAtMs: need.landAtMs,
  };
}
