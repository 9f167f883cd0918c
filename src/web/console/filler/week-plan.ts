// Which daypart is in force at each time of the week, by the rule that the filler itself follows.
import type { Daypart } from "../api/types.js";

const DAY = 86_400;
const WEEK = 7 * DAY;

export interface Stretch {
  /** Seconds since the day's midnight. */
  from: number;
  to: number;
  /** Undefined where the standard filler plays. */
  daypart: Daypart | undefined;
}

export function secondsOfDay(written: unknown): number {
  const [hours = 0, minutes = 0, seconds = 0] = String(written ?? 0)
    .split(/[:.]/)
    .map(Number);
  return (hours * 3600 + minutes * 60 + seconds) % DAY;
}

function lengthOf({ start, end }: Daypart): number {
  return (secondsOfDay(end) - secondsOfDay(start) + DAY) % DAY || DAY;
}

/** Seconds since Monday's midnight. */
function startsOf({ weekdays, start }: Daypart): number[] {
  const days =
    Array.isArray(weekdays) && weekdays.length > 0 ? weekdays.map(Number) : [1, 2, 3, 4, 5, 6, 7];
  return days.map((day) => (day - 1) * DAY + secondsOfDay(start));
}

/** The stretches of a weekday, 1 being Monday. The higher priority wins, then the shorter, then the newer. */
export function planOfDay(dayparts: Daypart[], weekday: number): Stretch[] {
  const ranked = dayparts
    .filter(({ enabled }) => enabled !== false)
    .sort(
      (a, b) =>
        Number(b.priority ?? 0) - Number(a.priority ?? 0) ||
        lengthOf(a) - lengthOf(b) ||
        b.id - a.id,
    );
  const edges = ranked.flatMap(({ start, end }) => [secondsOfDay(start), secondsOfDay(end)]);
  const stretches: Stretch[] = [];
  for (const from of [...new Set([0, ...edges])].sort((a, b) => a - b)) {
    const inWeek = (weekday - 1) * DAY + from;
    const daypart = ranked.find((part) =>
      startsOf(part).some((start) => (inWeek - start + WEEK) % WEEK < lengthOf(part)),
    );
    const last = stretches.at(-1);
    if (last && last.daypart === daypart) continue;
    if (last) last.to = from;
    stretches.push({ from, to: DAY, daypart });
  }
  return stretches;
}
