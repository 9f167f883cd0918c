// The schedules that need no knowledge of cron, to and from the cron alarms that store them.
import type { Spec } from "../api/types.js";
import { linesOf } from "../forms/spec.js";

/** On some days of the week, at some times. No weekdays means every day. */
export interface Weekly {
  weekdays: number[];
  /** As `08:30`. */
  times: string[];
  /** The alarm's own exclusions. */
  exclude: string[];
}

/** At some minutes past each hour of a range. */
export interface Hourly {
  weekdays: number[];
  minutes: number[];
  firstHour: number;
  lastHour: number;
}

const MAX_TIMES = 12;
const DAY_NAMES = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];

function ascending(numbers: number[]): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}

/** Reads `*`, and lists of numbers and rising ranges. Undefined for anything else. */
function readField(field: string, max: number): number[] | undefined {
  const numbers: number[] = [];
  for (const part of (field === "*" ? `0-${max}` : field).split(",")) {
    const [, first, last = first] = /^(\d{1,2})(?:-(\d{1,2}))?$/.exec(part) ?? [];
    if (!(Number(first) <= Number(last) && Number(last) <= max)) return undefined;
    for (let number = Number(first); number <= Number(last); number++) numbers.push(number);
  }
  return ascending(numbers);
}

function readCron(
  expression: unknown,
): Record<"minutes" | "hours" | "weekdays", number[]> | undefined {
  const [minute = "", hour = "", day, month, weekday = "", seconds] = String(expression)
    .trim()
    .toLowerCase()
    .split(/\s+/);
  // A star for the minute changes how an alarm takes a clock change, and a list would lose that.
  if (day !== "*" || month !== "*" || seconds !== undefined || minute === "*") return undefined;
  const minutes = readField(minute, 59);
  const hours = readField(hour, 23);
  const days = readField(
    weekday.replace(/[a-z]+/g, (name) => String(DAY_NAMES.indexOf(name))),
    7,
  );
  if (!minutes || !hours || !days) return undefined;
  const weekdays = ascending(days.map((number) => number || 7));
  return { minutes, hours, weekdays: weekdays.length === 7 ? [] : weekdays };
}

function timesOf({ hours, minutes }: { hours: number[]; minutes: number[] }): string[] {
  const two = (part: number): string => String(part).padStart(2, "0");
  return hours.flatMap((hour) => minutes.map((minute) => `${two(hour)}:${two(minute)}`));
}

function weekdayField(weekdays: number[]): string {
  return weekdays.join(",") || "*";
}

export function readWeekly(spec: Spec): Weekly | undefined {
  const cron = readCron(spec.cron_format);
  if (!cron) return undefined;
  let times = timesOf(cron);
  const exclude = linesOf(spec.exclude).filter((entry) => {
    const daily = readCron(entry);
    const left = daily?.weekdays.length === 0 ? timesOf(daily) : [];
    if (left.length === 0 || !left.every((time) => times.includes(time))) return true;
    times = times.filter((time) => !left.includes(time));
    return false;
  });
  return times.length > 0 && times.length <= MAX_TIMES
    ? { weekdays: cron.weekdays, times, exclude }
    : undefined;
}

/** One expression has each of its minutes in each of its hours, so the times not asked for are excluded. */
export function writeWeekly({ weekdays, times, exclude }: Weekly): {
  cron_format: string;
  exclude: string[];
} {
  const pairs = times.map((time) => ({
    hour: Number(time.slice(0, 2)),
    minute: Number(time.slice(3, 5)),
  }));
  if (pairs.length === 0) return { cron_format: "", exclude };
  const hours = ascending(pairs.map(({ hour }) => hour));
  const minutes = ascending(pairs.map(({ minute }) => minute));
  const unwanted = minutes.flatMap((minute) => {
    const others = hours.filter(
      (hour) => !pairs.some((pair) => pair.hour === hour && pair.minute === minute),
    );
    return others.length > 0 ? `${minute} ${others.join(",")} * * *` : [];
  });
  return {
    cron_format: `${minutes.join(",")} ${hours.join(",")} * * ${weekdayField(weekdays)}`,
    exclude: [...unwanted, ...exclude],
  };
}

export function readHourly(spec: Spec): Hourly | undefined {
  const [minute, hour = "", ...days] = String(spec.cron_format).trim().split(/\s+/);
  const [, first, last] = /^(\d+)-(\d+)$/.exec(hour === "*" ? "0-23" : hour)?.map(Number) ?? [];
  const cron = readCron([minute, "*", ...days].join(" "));
  if (!cron || first === undefined || last === undefined || Math.max(first, last) > 23)
    return undefined;
  return { weekdays: cron.weekdays, minutes: cron.minutes, firstHour: first, lastHour: last };
}

export function writeHourly({ weekdays, minutes, firstHour, lastHour }: Hourly): {
  cron_format: string;
} {
  if (minutes.length === 0) return { cron_format: "" };
  const hours = (lastHour - firstHour + 24) % 24 === 23 ? "*" : `${firstHour}-${lastHour}`;
  return { cron_format: `${ascending(minutes).join(",")} ${hours} * * ${weekdayField(weekdays)}` };
}
