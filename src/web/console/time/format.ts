import { session } from "../api/session.js";
import { language } from "../shell/preferences.js";
import { t } from "../text/translate.js";
import { formatByPattern, formatWall } from "./date-pattern.js";
import { DAY_MS, startOfDay, today } from "./station-time.js";

/** The station's own locale, such as `en_US` or `de`, unless the reader chose another language. */
export function locale(): string {
  const station = session()
    .settings.locale.replace(/[.@].*/, "")
    .replaceAll("_", "-");
  const isInItalian = /^it(-|$)/i.test(station);
  const fits = isInItalian === (language === "it") && /^[a-z]{2,3}(-[a-z]{2})?$/i.test(station);
  const chosen = fits ? station : language;
  return chosen === "en" ? "en-GB" : chosen;
}

export function formatDate(wallMs: number, options: Intl.DateTimeFormatOptions): string {
  return formatWall(wallMs, locale(), options);
}

/** A day as UI_CALENDAR_DATE_FMT has it. A bare style gets the weekday in front. */
export function calendarDate(wallMs: number, isInColumn = false): string {
  const pattern = session().settings.date_format;
  // The default has the year, which a week's heading gives already.
  if (isInColumn && pattern === "medium")
    return formatDate(wallMs, { weekday: "short", day: "numeric", month: "short" });
  const date = formatByPattern(wallMs, pattern, locale());
  return /^(short|medium|long)$/.test(pattern)
    ? `${formatDate(wallMs, { weekday: "short" })} ${date}`
    : date;
}

/** Radio runs on the 24-hour clock in every locale. */
export function clockSeconds(wallMs: number): string {
  return new Date(wallMs).toISOString().slice(11, 19);
}

export function clockMinutes(wallMs: number): string {
  return clockSeconds(wallMs).slice(0, 5);
}

/** With seconds only if there are any. */
export function clockTime(wallMs: number): string {
  return clockSeconds(wallMs).replace(/:00$/, "");
}

export function dayName(wallMs: number): string {
  const days = (startOfDay(wallMs) - today()) / DAY_MS;
  const near = [t("Yesterday"), t("Today"), t("Tomorrow")][days + 1];
  const year = Math.abs(days) > 180 ? "numeric" : undefined;
  return near ?? formatDate(wallMs, { weekday: "short", day: "numeric", month: "short", year });
}

export function dayAndTime(wallMs: number): string {
  return `${dayName(wallMs)}, ${clockTime(wallMs)}`;
}

export const WEEKDAYS = [1, 2, 3, 4, 5, 6, 7];

export function weekdayName(weekday: number, width: "short" | "long" = "short"): string {
  // 1 January 2024 was a Monday.
  return formatDate(Date.UTC(2024, 0, weekday), { weekday: width });
}

export function listOf(parts: string[]): string {
  return new Intl.ListFormat(language === "it" ? "it" : "en-GB").format(parts);
}

/** `3:07` or `1:03:07`, as on a player. */
export function stopwatch(seconds: number): string {
  const whole = Math.max(0, Math.round(seconds));
  const two = (part: number): string => String(Math.floor(part) % 60).padStart(2, "0");
  const front =
    whole >= 3600 ? `${Math.floor(whole / 3600)}:${two(whole / 60)}` : Math.floor(whole / 60);
  return `${front}:${two(whole)}`;
}

/** `0.4 s`, `2 min 5 s` or `3 h 20 min`: the largest `units` of them. */
export function lengthInWords(seconds: number, units = 2): string {
  if (seconds < 10) return `${seconds.toLocaleString(language, { maximumFractionDigits: 1 })} s`;
  const whole = Math.round(seconds);
  const days = Math.floor(whole / 86_400);
  const parts: [number, string][] = [
    [days, days === 1 ? t("day") : t("days")],
    [Math.floor(whole / 3600) % 24, "h"],
    [Math.floor(whole / 60) % 60, "min"],
    [whole % 60, "s"],
  ];
  const first = parts.findIndex(([amount]) => amount > 0);
  return parts
    .slice(first, first + units)
    .flatMap(([amount, unit]) => (amount > 0 ? `${amount} ${unit}` : []))
    .join(" ");
}

export function byteSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const amount = (bytes / 1024 ** power).toLocaleString(language, { maximumSignificantDigits: 3 });
  return `${amount} ${["B", "kB", "MB", "GB"][power]}`;
}
