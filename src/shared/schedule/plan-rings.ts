import type { Timespec } from "../kinds/timespec.js";
import { formatDuration } from "../timegen/duration.js";
import { deadlineMs, NO_SCHEDULER, OVERDUE_MS, SUPERSEDED } from "./occurrences.js";

/** Bounds the work for one alarm in one pass, also after a long time switched off. */
export const MAX_RINGS_A_PASS = 1000;

export interface PlannedRing {
  atMs: number;
  /** Why it will not air, if it is too late already. */
  missed?: string;
}

export interface RingPlan {
  rings: PlannedRing[];
  /** The first ring that is not in `rings`. */
  nextRingMs: number | undefined;
}

/** Decides what becomes of an alarm's rings from `firstRingMs` to `untilMs`. */
export function planRings(
  { nextRing, rules }: Pick<Timespec, "nextRing" | "rules">,
  firstRingMs: number | undefined,
  untilMs: number,
  nowMs: number,
): RingPlan {
  const rings: PlannedRing[] = [];
  const tooLate = `${NO_SCHEDULER} of ${formatDuration(rules.grace)}`;
  let atMs = firstRingMs;
  while (atMs !== undefined && atMs <= untilMs && rings.length < MAX_RINGS_A_PASS) {
    const followingMs = nextRing(atMs);
    const gaveWay = followingMs !== undefined && followingMs <= nowMs && nowMs - atMs > OVERDUE_MS;
    if (nowMs > deadlineMs(atMs, rules)) rings.push({ atMs, missed: tooLate });
    else rings.push(gaveWay ? { atMs, missed: SUPERSEDED } : { atMs });
    atMs = followingMs;
  }

  const last = rings.at(-1);
  const oldestAliveMs = nowMs - deadlineMs(0, rules);
  if (last && atMs !== undefined && rings.length === MAX_RINGS_A_PASS && atMs < oldestAliveMs) {
    const span = formatDuration((oldestAliveMs - last.atMs) / 1000);
    last.missed = `${tooLate}; the same goes for its rings in the next ${span}, which are not listed`;
    return { rings, nextRingMs: nextRing(oldestAliveMs - 1) };
  }
  return { rings, nextRingMs: atMs };
}
