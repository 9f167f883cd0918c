// Keeps MPD sounding, and its queue short.
import { type Entry, isFiller } from "../entry.js";
import { playsUrl, type Slot, type View } from "../view.js";

/** So that "previous" still works for an operator. Events are not kept: they air once. */
const PLAYED_SONGS_KEPT = 2;
const STALL_MS = 1000;
/** A URL that has yet to make a sound gets all the time that two seconds of silence leave. */
const FIRST_SOUND_MS = 1600;
/** For a relay that has failed to start in that time, and for any song on Mopidy. */
const SLOW_START_MS = 5000;

/**
 * The songs to take out of the queue: unwanted ones, and those that have played. A played event
 * stays until that is stored, as the evidence for a player that takes over.
 */
export function songsToRemove(view: View, isStored: (entry: Entry) => boolean): Slot[] {
  const idle = view.slots.filter((slot) => slot !== view.current);
  const played = idle.filter(({ entry }) => entry?.phase === "played");
  const behind = played.filter(
    ({ entry, song }) => !entry?.event && song.position < view.nextPosition,
  );
  return [
    ...idle.filter(({ entry }) => entry?.phase === "unwanted"),
    ...played.filter(
      ({ entry, song }) => entry?.event && (isStored(entry) || song.position >= view.nextPosition),
    ),
    ...behind.slice(0, -PLAYED_SONGS_KEPT),
  ];
}

/** For how long the current song may stand still before it is skipped. */
export function stallLimitMs(view: View, buffersEverything: boolean): number {
  const { item, failures } = view.current?.entry ?? {};
  if (buffersEverything) return SLOW_START_MS;
  if (!playsUrl(view) || item?.type === "spool" || view.status.elapsedSeconds > 0) return STALL_MS;
  return failures ? SLOW_START_MS : FIRST_SOUND_MS;
}

export type Remedy =
  | { remedy: "start"; reason: string }
  | { remedy: "skip"; reason: string }
  | { remedy: "unpause"; reason: string };

/** What to do about an MPD that makes no sound. An operator's pause is left alone. */
export function remedyFor(
  view: View,
  watch: { keepPlaying: boolean; stalled: boolean },
): Remedy | undefined {
  const { state, error } = view.status;
  if (
    view.current?.entry?.phase === "unwanted" &&
    !isFiller(view.current.entry) &&
    state === "play"
  ) {
    return { remedy: "skip", reason: "it is not to air again" };
  }
  if (state === "play") return watch.stalled ? { remedy: "skip", reason: "it stalled" } : undefined;
  if (!watch.keepPlaying) return undefined;
  if (state === "pause") {
    // MPD pauses by itself when its output fails.
    return error === undefined ? undefined : { remedy: "unpause", reason: error };
  }
  return view.upcoming.length > 0
    ? { remedy: "start", reason: error ?? "MPD was stopped" }
    : undefined;
}
