import { cleanTags, type Tags } from "../items/item.js";
import type { Reply } from "./connection.js";

export type Song = Tags & {
  uri: string;
  /** After any range that was set on it. */
  durationSeconds: number | undefined;
};

export type QueuedSong = Song & { id: number; position: number; rangeStartSeconds: number };

export interface Status {
  state: "play" | "pause" | "stop";
  songId: number | undefined;
  elapsedSeconds: number;
  /** Undefined when MPD has no mixer. */
  volume: number | undefined;
  crossfadeSeconds: number;
  /** Changes whenever the queue does. */
  queueVersion: number;
  queueLength: number;
  /** Those of `random`, `repeat`, `single` and `consume` that are on. */
  modes: string[];
  error: string | undefined;
}

export function firstValue(reply: Reply, key: string): string | undefined {
  return reply.find(([name]) => name === key)?.[1];
}

export function allValues(reply: Reply, key: string): string[] {
  return reply.filter(([name]) => name === key).map(([, value]) => value);
}

export function parseStatus(reply: Reply): Status {
  const { state, songid, elapsed, volume, xfade, playlist, error, ...rest } =
    Object.fromEntries(reply);
  return {
    state: state === "play" || state === "pause" ? state : "stop",
    songId: songid === undefined ? undefined : Number(songid),
    elapsedSeconds: Number(elapsed ?? 0),
    volume: Number(volume) >= 0 ? Number(volume) : undefined,
    crossfadeSeconds: Number(xfade ?? 0),
    queueVersion: Number(playlist),
    queueLength: Number(rest.playlistlength),
    modes: ["random", "repeat", "single", "consume"].filter((mode) => (rest[mode] ?? "0") !== "0"),
    error,
  };
}

/** Splits a listing at each `file`, leaving out folders and playlists. */
function songRecords(reply: Reply): Reply[] {
  const records: Reply[] = [];
  let record: Reply = [];
  for (const line of reply) {
    if (line[0] === "file" || line[0] === "directory" || line[0] === "playlist") record = [];
    if (line[0] === "file") records.push(record);
    record.push(line);
  }
  return records;
}

function parseSong(record: Reply): Song {
  const tag = (name: string): string => allValues(record, name).join(", ");
  return {
    uri: firstValue(record, "file") ?? "",
    durationSeconds:
      Number(firstValue(record, "duration") ?? firstValue(record, "Time")) || undefined,
    ...cleanTags({
      title: tag("Title") || tag("Name"),
      artist: tag("Artist"),
      album: tag("Album"),
    }),
  };
}

export function parseSongs(reply: Reply): Song[] {
  return songRecords(reply).map(parseSong);
}

export function parseQueue(reply: Reply): QueuedSong[] {
  return songRecords(reply).map((record) => ({
    ...parseSong(record),
    id: Number(firstValue(record, "Id")),
    position: Number(firstValue(record, "Pos")),
    rangeStartSeconds: Number.parseFloat(firstValue(record, "Range") ?? "0"),
  }));
}
