// What the player tells the rest of the station. It is stored whenever it changes.
import type { StationValue } from "../database/station-values.js";
import type { Tags } from "../items/item.js";

export const SOURCES = ["event", "filler", "emergency", "reserve", "operator"] as const;
export type SongSource = (typeof SOURCES)[number];

export type ListedSong = Tags & {
  songId: number;
  origin: string;
  source: SongSource;
  /** The event's nick, or the name of the filler's source. */
  label: string | undefined;
  occurrenceId: number | undefined;
  /** For the current song, when it would have started had it played straight through. */
  startsAtMs: number;
  durationSeconds: number | undefined;
};

export type OnAir = {
  state: "play" | "pause" | "stop" | "disconnected";
  seenAtMs: number;
  current: ListedSong | undefined;
  /** The first songs of those that follow. */
  upcoming: ListedSong[];
  /** What this MPD cannot do, and what happens instead; or why it cannot be reached. */
  notes: string[];
};

export const onAir: StationValue<OnAir> = {
  name: "on_air",
  initial: { state: "disconnected", seenAtMs: 0, current: undefined, upcoming: [], notes: [] },
};
