import { isUtf8 } from "node:buffer";
import type { Tags } from "../../../shared/items/item.js";
import type { Source } from "../../../shared/kinds/audio-context.js";
import type { LibraryPlace } from "../../../shared/kinds/kinds.js";
import { displayPath } from "../../../shared/text/paths.js";

/** How much is known of a track. */
export const Stage = { listed: 0, tagged: 1, measured: 2, bad: 3 } as const;

/** A file or an MPD song that can be picked. */
export interface Track extends Tags {
  type: LibraryPlace["type"];
  /** A file's path, or a song's URI. */
  path: Buffer;
  /** As in `Item`, and so in the as-run log. */
  origin: string;
  /** Its row in the index, if it has one. */
  id?: number;
  stage: number;
  /** How long it airs, as far as is known at its stage. */
  durationSeconds?: number;
}

/** Some tracks of a library, in the order in which a random pick would meet them. */
export interface Sample {
  tracks: Track[];
  /** How many the library has in all. */
  total: number;
}

export function originOfPath(path: Buffer): string {
  return isUtf8(path) ? path.toString() : displayPath(path);
}

export function sourceOf({ type, path, origin, ...track }: Track): Source {
  if (type === "folder") return { path };
  const { artist, title, album, durationSeconds } = track;
  return { uri: origin, artist, title, album, durationSeconds };
}
