// MPD's queue at one instant, with what the player knows of each song. Decisions are made on this.
import { GUESSED_DURATION_SECONDS } from "../../shared/items/item.js";
import type { QueuedSong, Status } from "../../shared/mpd/replies.js";
import { advance, overlapMs, type Position } from "../../shared/programme/timeline.js";
import type { Entry } from "./entry.js";

export interface Slot {
  song: QueuedSong;
  /** Undefined for an operator's song that has not played. */
  entry: Entry | undefined;
}

export interface View {
  nowMs: number;
  status: Status;
  slots: Slot[];
  /** The song that plays or is paused. */
  current: Slot | undefined;
  /** The position at which a song would play next. */
  nextPosition: number;
  /** What is still to play, in order. */
  upcoming: Slot[];
}

/** An event that has played is never played again, wherever it has been moved. */
function isSpent(entry: Entry | undefined): boolean {
  return entry?.phase === "unwanted" || (entry?.phase === "played" && entry.source === "event");
}

export function viewOf(
  nowMs: number,
  status: Status,
  songs: readonly QueuedSong[],
  entries: Iterable<Entry>,
): View {
  const byId = new Map<number, Entry>();
  for (const entry of entries) if (entry.song) byId.set(entry.song.id, entry);
  const slots = songs.map((song) => ({ song, entry: byId.get(song.id) }));
  const marked = slots.find(({ song }) => song.id === status.songId);
  const current = status.state === "stop" ? undefined : marked;
  const hasStarted = ({ entry }: Slot): boolean =>
    entry?.phase === "played" || entry?.phase === "playing";

  let nextPosition = slots.findLastIndex(hasStarted) + 1;
  if (marked) nextPosition = marked.song.position + (current || hasStarted(marked) ? 1 : 0);
  const upcoming = slots.slice(nextPosition).filter(({ entry }) => !isSpent(entry));
  return { nowMs, status, slots, current, nextPosition, upcoming };
}

/** Whether MPD fetches the current song over the network. */
export function playsUrl({ current }: View): boolean {
  return /^(?!file:)[a-z]+:\/\//i.test(current?.song.uri ?? "");
}

export function lengthSeconds({ song, entry }: Slot): number | undefined {
  if (entry?.item.type === "stream") return entry.item.durationSeconds;
  return song.durationSeconds ?? entry?.item.durationSeconds;
}

/** When the player will end an entry, if it has not ended by itself. */
export function forcedEndMs(entry: Entry | undefined): number | undefined {
  const { airedAtMs, rules } = entry?.event ?? {};
  const limitMs =
    airedAtMs !== undefined && rules?.max_duration
      ? airedAtMs + rules.max_duration * 1000
      : undefined;
  if (limitMs === undefined || entry?.endsAtMs === undefined) return limitMs ?? entry?.endsAtMs;
  return Math.min(limitMs, entry.endsAtMs);
}

/** How long the current song would go on if left alone. Undefined for a stream, or if unknown. */
export function naturalRemainingSeconds({ current, status }: View): number | undefined {
  const length =
    current && current.entry?.item.type !== "stream" ? lengthSeconds(current) : undefined;
  return length === undefined ? undefined : Math.max(0, length - status.elapsedSeconds);
}

/** How long the current song has left. Undefined when nothing plays, or its length is unknown. */
export function remainingSeconds(view: View): number | undefined {
  const natural = naturalRemainingSeconds(view);
  const endMs = forcedEndMs(view.current?.entry);
  if (endMs === undefined) return natural;
  return Math.min(natural ?? Number.POSITIVE_INFINITY, Math.max(0, endMs - view.nowMs) / 1000);
}

/** When each upcoming song is expected to start, and last of all when the queue runs out. */
export function expectedStartsMs(view: View): number[] {
  const { current, nowMs } = view;
  const { crossfadeSeconds } = view.status;
  const leftMs = current ? (remainingSeconds(view) ?? GUESSED_DURATION_SECONDS) * 1000 : 0;
  const fadesMs = current
    ? Math.min(leftMs, overlapMs(lengthSeconds(current) ?? 0, crossfadeSeconds))
    : 0;
  let position: Position = {
    atMs: nowMs + leftMs - fadesMs,
    overlapMs: fadesMs,
    songsSinceJingle: 0,
  };
  const starts = [position.atMs];
  for (const slot of view.upcoming) {
    const limit = slot.entry?.event?.rules.max_duration ?? Number.POSITIVE_INFINITY;
    const durationSeconds = Math.min(lengthSeconds(slot) ?? GUESSED_DURATION_SECONDS, limit);
    position = advance(position, { durationSeconds }, false, crossfadeSeconds);
    starts.push(position.atMs);
  }
  return starts;
}
