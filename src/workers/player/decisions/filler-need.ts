import { LANDING_TOLERANCE_MS } from "../../../shared/queues/jobs.js";
import { isFiller } from "../entry.js";
import { expectedStartsMs, lengthSeconds, type Slot, type View } from "../view.js";

/** The music is timed to a ring once that is this near, in time and in songs. */
const LANDING_WINDOW_MS = 25 * 60_000;
const LANDING_WINDOW_SONGS = 12;
/** This near the end of a song, MPD may already have handed the next one to its outputs. */
const TOO_SOON_TO_REPLACE_MS = 1000;
/** A landing that has moved less than this since it was last chosen is not chosen again. */
const LANDING_DRIFT_MS = 300;

export interface FillerGoal {
  minAhead: number;
  /** The key of the source that is in force at an instant. */
  sourceKeyAt(atMs: number): string;
  /** The next ring of an event that cuts in. */
  ringAtMs: number | undefined;
  /** The overrun that the last choice for that ring gave, if there was one. */
  bestOverrunMs: number | undefined;
}

export interface FillerNeed {
  count: number;
  startsAtMs: number;
  /** Filler that the new tracks take the place of. */
  replace: Slot[];
  landAtMs: number | undefined;
}

/** How much of a song would be cut at the ring; negative if the queue ends before it. */
export function overrunMs(startsMs: readonly number[], ringAtMs: number): number {
  return (startsMs.find((atMs) => atMs >= ringAtMs) ?? startsMs.at(-1) ?? 0) - ringAtMs;
}

export function isNextSettled(view: View): boolean {
  return (
    view.status.state === "play" &&
    (expectedStartsMs(view)[0] ?? 0) - view.nowMs <= TOO_SOON_TO_REPLACE_MS
  );
}

function isNear(ringAtMs: number, { nowMs, slots }: View): boolean {
  const lengths = slots
    .filter(({ entry }) => isFiller(entry))
    .flatMap((slot) => lengthSeconds(slot) ?? []);
  const usualMs = (lengths.reduce((sum, seconds) => sum + seconds, 0) / lengths.length) * 1000;
  return (
    ringAtMs - nowMs <=
    Math.min(LANDING_WINDOW_MS, LANDING_WINDOW_SONGS * usualMs || LANDING_WINDOW_MS)
  );
}

/** The index of the first upcoming song to choose again so that the music ends at the ring. */
function landingFrom(view: View, startsMs: number[], goal: FillerGoal): number | undefined {
  const { ringAtMs, bestOverrunMs } = goal;
  if (ringAtMs === undefined || view.status.state === "pause") return undefined;
  if (!isNear(ringAtMs, view)) return undefined;
  const overrun = overrunMs(startsMs, ringAtMs);
  if (overrun >= 0 && overrun < LANDING_TOLERANCE_MS) return undefined;
  if (bestOverrunMs !== undefined && Math.abs(overrun - bestOverrunMs) < LANDING_DRIFT_MS)
    return undefined;

  const lastFixed = view.upcoming.findLastIndex(({ entry }) => !isFiller(entry));
  const from = startsMs.findIndex(
    (atMs, index) =>
      index > lastFixed &&
      (atMs - view.nowMs > TOO_SOON_TO_REPLACE_MS || index === view.upcoming.length),
  );
  return (startsMs[from] ?? ringAtMs) < ringAtMs ? from : undefined;
}

/** What the queue lacks: more filler, filler from the right source, or a landing on the ring. */
export function fillerNeed(view: View, goal: FillerGoal): FillerNeed | undefined {
  const { upcoming } = view;
  // Sound comes first. One track is prepared sooner than ten.
  if (!view.current && upcoming.length === 0) {
    return { count: 1, startsAtMs: view.nowMs, replace: [], landAtMs: undefined };
  }
  const startsMs = expectedStartsMs(view);
  const stale = upcoming.findIndex(
    ({ entry }, index) =>
      isFiller(entry) &&
      (index > 0 || !isNextSettled(view)) &&
      (entry?.source !== "filler" ||
        entry.filler?.sourceKey !== goal.sourceKeyAt(startsMs[index] ?? 0)),
  );
  const landing = landingFrom(view, startsMs, goal);
  const from = Math.min(stale < 0 ? upcoming.length : stale, landing ?? upcoming.length);
  const replace = upcoming.slice(from).filter(({ entry }) => isFiller(entry));
  const count = goal.minAhead - (upcoming.length - replace.length);
  if (count <= 0 && replace.length === 0 && landing === undefined) return undefined;

  const remaining = { ...view, upcoming: upcoming.filter((slot) => !replace.includes(slot)) };
  const startsAtMs = expectedStartsMs(remaining).at(-1) ?? view.nowMs;
  const { ringAtMs = 0 } = goal;
  const lands = ringAtMs > startsAtMs && isNear(ringAtMs, view);
  return { count: Math.max(1, count), startsAtMs, replace, landAtMs: lands ? ringAtMs : undefined };
}
