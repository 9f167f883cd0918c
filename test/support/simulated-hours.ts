// Hours of filler before an hourly event, on a made-up library with no files behind it.
import type { Item } from "../../src/shared/items/item.js";
import { loadProgramme } from "../../src/shared/programme/programme.js";
import { type Random, seededRandom } from "../../src/shared/random.js";
import { createFillerSimulation } from "../../src/workers/filler/simulation.js";
import { fillerRequest, type MusicStore } from "./music-store.js";

export const HOUR_MS = 3_600_000;
export const START_MS = Date.parse("2030-01-07T00:00Z");

/** Puts tracks straight into the index, with five to an artist. */
export async function inventLibrary(
  { db }: MusicStore,
  root: string,
  count: number,
  seconds: (random: Random) => number,
) {
  const random = seededRandom(count);
  const library = await db.library.create({
    data: { type: "folder", root, listed: true, size: count, span: count, usedAt: new Date() },
  });
  const data = Array.from({ length: count }, (_, slot) => ({
    libraryId: library.id,
    slot,
    stage: 2,
    durationSeconds: seconds(random),
    path: Buffer.from(`${root}/${slot}.flac`),
    artist: `${root} artist ${Math.floor(slot / 5)}`,
    title: `${root} title ${slot}`,
  }));
  await db.libraryTrack.createMany({ data });
}

export const twoToSixMinutes = (random: Random) => 120 + random() * 240;

export interface Hour {
  /** How much of the last track is left at the ring. */
  cutSeconds: number;
  plays: { item: Item; role: string; atMs: number }[];
}

/** Each hour begins with news of 2 to 5 minutes. Its filler is back-timed, or else just picked. */
export async function simulateHours(
  store: MusicStore,
  count: number,
  { backTimed = true, crossfadeSeconds = 0 } = {},
): Promise<Hour[]> {
  const random = seededRandom(1);
  const simulation = createFillerSimulation(store, {
    programme: await loadProgramme(store),
    random,
  });
  const hours: Hour[] = [];
  let songsSinceJingle = 0;
  for (let ringMs = START_MS + HOUR_MS; hours.length < count; ringMs += HOUR_MS) {
    let atMs = ringMs - HOUR_MS + (120 + random() * 180) * 1000;
    const wanted = backTimed ? { landAtMs: ringMs } : { count: 32 };
    const request = { startsAtMs: atMs, crossfadeSeconds, songsSinceJingle, ...wanted };
    const plays: Hour["plays"] = [];
    let overlapSeconds = 0;
    for (const { item, role } of (await simulation.fill(fillerRequest(request))).tracks) {
      if (atMs >= ringMs) break;
      const seconds = item.durationSeconds ?? Number.NaN;
      // MPD crossfades only between songs of 20 s or more.
      if (seconds < 20) atMs += overlapSeconds * 1000;
      plays.push({ item, role, atMs });
      overlapSeconds = seconds < 20 ? 0 : crossfadeSeconds;
      atMs += (seconds - overlapSeconds) * 1000;
      songsSinceJingle = role === "jingle" ? 0 : songsSinceJingle + 1;
    }
    hours.push({ cutSeconds: (atMs - ringMs) / 1000, plays });
  }
  return hours;
}

export function shareLanded(hours: Hour[]): number {
  return hours.filter(({ cutSeconds }) => cutSeconds >= 0 && cutSeconds < 1).length / hours.length;
}
