import { nameOf } from "../../shared/schedule/occurrences.js";
import type { ListedSong, OnAir } from "../../shared/station/on-air.js";
import { itemOfSong, tagsOf } from "./entry.js";
import { expectedStartsMs, lengthSeconds, type Slot, type View } from "./view.js";

const LISTED_SONGS = 50;
/** A start that has moved less than this is not worth telling anyone. */
const DRIFT_MS = 1000;

function listed(slot: Slot, startsAtMs: number): ListedSong {
  const { song, entry } = slot;
  const item = entry?.item ?? itemOfSong(song);
  return {
    songId: song.id,
    origin: item.origin,
    ...tagsOf(item, song),
    source: entry?.source ?? "operator",
    label: entry?.event ? nameOf(entry.event) : entry?.filler?.sourceName,
    occurrenceId: entry?.event?.occurrenceId,
    startsAtMs: Math.round(startsAtMs),
    durationSeconds: lengthSeconds(slot),
  };
}

export function onAirOf(view: View, notes: string[]): OnAir {
  const { current, nowMs, status } = view;
  const startsMs = expectedStartsMs(view);
  const { endsAtMs, item } = current?.entry ?? {};
  const isRelay = endsAtMs !== undefined && item?.type === "stream";
  const startedAtMs = isRelay
    ? endsAtMs - (item.durationSeconds ?? 0) * 1000
    : nowMs - status.elapsedSeconds * 1000;
  return {
    state: status.state,
    seenAtMs: nowMs,
    current: current && listed(current, startedAtMs),
    upcoming: view.upcoming
      .slice(0, LISTED_SONGS)
      .map((slot, index) => listed(slot, startsMs[index] ?? nowMs)),
    notes,
  };
}

/** Whether more has changed than the passing of time. */
export function differs(shown: OnAir, present: OnAir): boolean {
  const songs = ({ current, upcoming }: OnAir): string =>
    [current, ...upcoming]
      .map((song) => `${song?.songId} ${song?.title} ${song?.durationSeconds}`)
      .join();
  const driftMs = Math.abs((shown.current?.startsAtMs ?? 0) - (present.current?.startsAtMs ?? 0));
  return (
    shown.state !== present.state ||
    songs(shown) !== songs(present) ||
    shown.notes.join() !== present.notes.join() ||
    (present.state === "play" && driftMs > DRIFT_MS)
  );
}
