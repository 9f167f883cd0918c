// Lists a library as it is now, for when it has no index that can be used.
import type { AudioContext } from "../../../shared/kinds/audio-context.js";
import type { LibraryPlace } from "../../../shared/kinds/kinds.js";
import { shuffled } from "../../../shared/random.js";
import { walkAudio } from "./folders.js";
import { listSongs } from "./mpd-songs.js";
import { originOfPath, Stage, type Track } from "./track.js";

const ENOUGH_WHEN_PRESSED = 100;

/** Tracks held in memory, in the groups that `draw` takes. */
export interface Shelf {
  groups: Track[][];
  /** How many the library has, which may be more. */
  total: number;
}

export interface LiveAccess extends Pick<AudioContext, "mpd" | "random" | "signal"> {
  /** Whether a listing should end with the tracks that it has found so far. */
  isPressed?(): boolean;
}

async function listFiles(
  root: string,
  limit: number,
  { random, signal, isPressed }: LiveAccess,
): Promise<Shelf> {
  const kept: Buffer[] = [];
  let total = 0;
  for await (const files of walkAudio(root, signal, (folders) => shuffled(folders, random))) {
    for (const path of files) {
      // A reservoir: each file has the same chance to be kept, however many follow.
      const at = ++total <= limit ? total - 1 : Math.floor(random() * total);
      if (at < limit) kept[at] = path;
    }
    if (total >= ENOUGH_WHEN_PRESSED && isPressed?.()) break;
  }
  const groups = kept.map((path): Track[] => [
    { type: "folder", path, origin: originOfPath(path), stage: Stage.listed },
  ]);
  return { groups, total };
}

async function listArtists(prefix: string, { mpd, signal, isPressed }: LiveAccess): Promise<Shelf> {
  const artists = new Map<unknown, Track[]>();
  let total = 0;
  for await (const songs of listSongs(await mpd(), prefix, signal)) {
    for (const { uri, ...details } of songs) {
      const key = details.artist?.toLowerCase() ?? total;
      const group = artists.get(key) ?? [];
      const path = Buffer.from(uri);
      group.push({ type: "mpd", path, origin: uri, stage: Stage.measured, ...details });
      artists.set(key, group);
      total++;
    }
    if (total >= ENOUGH_WHEN_PRESSED && isPressed?.()) break;
  }
  return { groups: [...artists.values()], total };
}

/** Of a folder it keeps `limit` files at most, chosen at random. */
export function listLive(place: LibraryPlace, limit: number, access: LiveAccess): Promise<Shelf> {
  return place.type === "mpd"
    ? listArtists(place.root, access)
    : listFiles(place.root, limit, access);
}
