// The days that each view shows. All times here are wall times, and weeks start on Monday.
import { t } from "../text/translate.js";
import { calendarDate, formatDate, locale } from "../time/format.js";
import { DAY_MS, weekdayOf } from "../time/station-time.js";

export type View = "day" | "week" | "month" | "list";

export const VIEWS: [View, string][] = [
  ["day", t("Day")],
  ["week", t("Week")],
  ["month", t("Month")],
  ["list", t("List")],
];

export interface Days {
  fromMs: number;
  /** Not included. */
  toMs: number;
}

function monday(dayMs: number): number {
  return dayMs - (weekdayOf(dayMs) - 1) * DAY_MS;
}

function firstOfMonth(dayMs: number, monthsLater: number): number {
  const date = new Date(dayMs);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + monthsLater);
}

export function daysOf(view: View, dayMs: number): Days {
  if (view === "month")
    return {
      fromMs: monday(firstOfMonth(dayMs, 0)),
      toMs: monday(firstOfMonth(dayMs, 1) + 6 * DAY_MS),
    };
  const fromMs = view === "week" ? monday(dayMs) : dayMs;
  return { fromMs, toMs: fromMs + (view === "day" ? 1 : 7) * DAY_MS };
}

export function stepped(view: View, dayMs: number, direction: 1 | -1): number {
  return view === "month"
    ? firstOfMonth(dayMs, direction)
    : dayMs + direction * (view === "day" ? 1 : 7) * DAY_MS;
}

export function titleOf(view: View, dayMs: number): string {
  if (view === "day") return calendarDate(dayMs);
  if (view === "month") return formatDate(dayMs, { month: "long", year: "numeric" });
  const { fromMs, toMs } = daysOf(view, dayMs);
  const format = new Intl.DateTimeFormat(locale(), {
    day: "numeric",
    month: "short",
    year: "numeric",
    timeZone: "UTC",
  });
  return format.formatRange(fromMs, toMs - DAY_MS);
}
