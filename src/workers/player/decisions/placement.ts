import { belongsToEvent, type Entry, type EventEntry, isFiller, type LiveEvent } from "../entry.js";
import { lengthSeconds, type View } from "../view.js";

/** A song may end at any moment when MPD's position in it is this near its length. */
const ENDING_SECONDS = 0.08;

/**
 * Whether an event may interrupt what plays. Among equals only a later ring may, or two events
 * that ring together would cut each other. Overdue ones that all cut in take turns as well.
 */
export function mayCut(event: LiveEvent, playing: Entry | undefined): boolean {
  const other = playing?.event;
  if (!other) return true;
  if (other === event) return playing.isCover === true;
  const difference = event.rules.priority - other.rules.priority;
  if (difference !== 0) return difference > 0;
  const isBacklog =
    other.rules.timing !== "next" &&
    (other.airedAtMs ?? Number.POSITIVE_INFINITY) > (event.cutAtMs ?? 0);
  return event.ringAtMs > other.ringAtMs && !isBacklog;
}

export function cutsInNow(event: LiveEvent, { current, nowMs, status }: View): boolean {
  const due = event.cutAtMs !== undefined && event.cutAtMs <= nowMs;
  return due && status.state === "play" && mayCut(event, current?.entry);
}

/** Among equal priorities: one that cuts in now, the one on air, one that was interrupted. */
function urgency(event: LiveEvent, view: View): number {
  if (cutsInNow(event, view)) return 3;
  if (view.current?.entry?.event === event) return 2;
  return event.airedAtMs === undefined ? 0 : 1;
}

/** Negative when `a` airs before `b`. */
export function compareEntries(a: EventEntry, b: EventEntry, view: View): number {
  return (
    b.event.rules.priority - a.event.rules.priority ||
    urgency(b.event, view) - urgency(a.event, view) ||
    a.event.ringAtMs - b.event.ringAtMs ||
    (a.event.alarmId ?? 0) - (b.event.alarmId ?? 0) ||
    a.event.occurrenceId - b.event.occurrenceId ||
    a.position - b.position
  );
}

/**
 * Where in MPD's queue an entry belongs. Filler goes last. Anything else follows the current song
 * and the events that wait right behind it and go first; one that an operator has moved further
 * down holds nothing up.
 */
export function positionFor(entry: Entry, view: View): number {
  if (isFiller(entry)) return view.slots.length;
  let position = view.nextPosition;
  for (const { entry: other, song } of view.upcoming) {
    // A stopped MPD starts again at its marked song, and would pass over what lies before it.
    if (song.id !== view.status.songId) {
      if (!belongsToEvent(other)) break;
      if (belongsToEvent(entry) && compareEntries(other, entry, view) >= 0) break;
    }
    position = song.position + 1;
  }
  return position;
}

/**
 * If its next song changes in the instant in which the current one ends, MPD 0.23 plays the old next
 * song under the name of the new one, which is never heard. So an event lets that instant pass.
 */
function meetsHandover(entry: EventEntry, view: View): boolean {
  const { current, status } = view;
  if (!current || status.state !== "play") return false;
  // Waiting would let music come between the parts of an event. One that cuts in goes last at first.
  if (entry.event.queuedAtMs !== undefined || cutsInNow(entry.event, view)) return false;
  const leftSeconds = (lengthSeconds(current) ?? Number.POSITIVE_INFINITY) - status.elapsedSeconds;
  return Math.abs(leftSeconds) < ENDING_SECONDS && positionFor(entry, view) === view.nextPosition;
}

/** The intended entry that is to enter MPD first, apart from filler. */
export function nextToEnter(entries: readonly Entry[], view: View): Entry | undefined {
  const intended = entries.filter((entry) => entry.phase === "intended" && !isFiller(entry));
  const unchecked = intended.filter(({ answers }) => answers === false).map(({ event }) => event);
  const due = intended
    .filter(belongsToEvent)
    .filter(({ event }) => !unchecked.includes(event))
    .filter(
      ({ event }) =>
        event.gate === "sent" || (event.gate === "cleared" && event.ringAtMs <= view.nowMs),
    );
  const first = due
    .filter((entry) => !meetsHandover(entry, view))
    .sort((a, b) => compareEntries(a, b, view))[0];
  return first ?? intended.find(({ event }) => !event);
}
