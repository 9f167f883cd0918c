// What the player has put in MPD's queue, or means to. Entries are stored as JSON.
import { randomUUID } from "node:crypto";
import type { Item, Tags } from "../../shared/items/item.js";
import type { Rules } from "../../shared/kinds/timespec.js";
import type { QueuedSong } from "../../shared/mpd/replies.js";
import type { FillerTrack } from "../../shared/queues/jobs.js";
import type { SongSource } from "../../shared/station/on-air.js";
import { maskUrls } from "../../shared/text/secrets.js";

/** An occurrence on its way through MPD. Its entries share one of these. */
export type LiveEvent = {
  occurrenceId: number;
  revision: number;
  alarmId: number | null;
  nick: string | null;
  ringAtMs: number;
  rules: Rules;
  items: Item[];
  problems: string[];
  /**
   * `storing` its intent; `armed` for the ring; `checking` its filters; `cleared` to enter MPD;
   * `sent` once MPD may have it.
   */
  gate: "storing" | "armed" | "checking" | "cleared" | "sent";
  /** MPD's queue when the intent was stored, to tell later whether someone has cleared it. */
  witness: { queueVersion: number; songIds: number[] };
  queuedAtMs?: number;
  airedAtMs?: number;
  /** When it stops waiting, and cuts what plays. */
  cutAtMs?: number;
};

/**
 * `held`: waits for a live stream to end or to come back. `intended`: is to be added to MPD.
 * `unwanted`: is to be taken out of MPD.
 */
export type Phase = "held" | "intended" | "queued" | "playing" | "played" | "unwanted";

export type Entry = {
  key: string;
  item: Item;
  source: SongSource;
  phase: Phase;
  /** Set while it is in MPD's queue. */
  song?: { id: number; uri: string };
  event?: LiveEvent;
  /** Its place among the entries of its event. */
  position: number;
  filler?: Omit<FillerTrack, "item">;
  /** Whether it was found in MPD's queue, with no record of where its audio came from. */
  isStray?: boolean;
  /** Whether it plays only while the stream before it is down. */
  isCover?: boolean;
  /** For a stream and its cover: when the relay is over. Set when the stream is first reached. */
  endsAtMs?: number;
  /** For a stream that is to cut in: false until its source is known to answer. */
  answers?: boolean;
  /** For a stream: how often in a row it was tried without a sound. */
  failures?: number;
  /** Where to seek to when it starts, on a player that cannot be given a range. */
  seekSeconds?: number;
};

export type EventEntry = Entry & { event: LiveEvent };

export function newEntry(fields: Pick<Entry, "item" | "source"> & Partial<Entry>): Entry {
  return { phase: "intended", position: 0, ...fields, key: randomUUID(), song: fields.song };
}

/** Whether it is yet to play, or plays now. */
export function isLive({ phase }: Entry): boolean {
  return phase !== "played" && phase !== "unwanted";
}

export function belongsToEvent(entry: Entry | undefined): entry is EventEntry {
  return entry?.event !== undefined;
}

export function isFiller(entry: Entry | undefined): boolean {
  return entry !== undefined && entry.source !== "event" && entry.source !== "operator";
}

export function fillerEntry({ item, ...filler }: FillerTrack): Entry {
  return newEntry({ item, filler, source: filler.role === "emergency" ? "emergency" : "filler" });
}

/** What is known of a song that Rigira did not add. */
export function itemOfSong({ uri, title, artist, album, durationSeconds }: QueuedSong): Item {
  return {
    type: "uri",
    location: uri,
    origin: maskUrls(uri),
    title,
    artist,
    album,
    durationSeconds,
  };
}

/** A spool file's tags were read already. All that MPD can add is a title made from its name. */
export function tagsOf(item: Item, song: QueuedSong): Tags {
  const { title, artist, album } = item.type === "spool" ? item : song;
  if (item.type === "stream" && title) return { title, artist, album };
  return { title: item.title ?? title, artist: item.artist ?? artist, album: item.album ?? album };
}

export function coverEntries(stream: Entry): Entry[] {
  const cover = stream.item.cover ?? [];
  const { event, source, endsAtMs } = stream;
  return cover.map((item, index) => {
    const position = stream.position + (index + 1) / (cover.length + 1);
    return newEntry({ item, source, event, position, endsAtMs, isCover: true });
  });
}

/** The entries of an event. Those after a stream are held, or MPD would go on to them at a drop. */
export function eventEntries(event: LiveEvent): Entry[] {
  const firstStream = event.items.findIndex((item) => item.type === "stream");
  return event.items.flatMap((item, position) => {
    const held = firstStream >= 0 && position > firstStream;
    const entry = newEntry({
      item,
      source: "event",
      event,
      position,
      phase: held ? "held" : "intended",
    });
    if (position === firstStream && event.cutAtMs !== undefined) entry.answers = false;
    return held ? [entry] : [entry, ...coverEntries(entry)];
  });
}

const MIN_RESUME_SECONDS = 1;

/** An entry for the rest of one that stopped at `fromSeconds` into its file, if enough is left. */
export function resumedEntry(
  entry: Entry,
  fromSeconds: number,
  leftSeconds: number | undefined,
): Entry | undefined {
  // MPD cannot seek in raw AAC, and would play it again from the start.
  const seeks = entry.item.type !== "stream" && !/\.aac$/i.test(entry.item.location);
  if (!seeks || leftSeconds === undefined || leftSeconds < MIN_RESUME_SECONDS) {
    return undefined;
  }
  const range = { startSeconds: fromSeconds, endSeconds: fromSeconds + leftSeconds };
  const item = { ...entry.item, range, durationSeconds: leftSeconds };
  return newEntry({ ...entry, item, phase: "intended", song: undefined, seekSeconds: undefined });
}
