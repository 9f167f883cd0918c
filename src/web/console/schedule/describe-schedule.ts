import cronstrue from "cronstrue";
import "cronstrue/locales/it.js";
import { parseDuration } from "../../../shared/timegen/duration.js";
import type { Spec } from "../api/types.js";
import { weekdaysOf } from "../forms/inputs.js";
import { linesOf } from "../forms/spec.js";
import { language } from "../shell/preferences.js";
import { kindName, kindOf } from "../text/names.js";
import { sentence, t } from "../text/translate.js";
import { clockTime, formatDate, lengthInWords, listOf, weekdayName } from "../time/format.js";
import { nowMs, wallAt, wallOfWritten, weekdayOf } from "../time/station-time.js";
import { readHourly, readWeekly } from "./plain-cron.js";

export function describeDays(written: unknown): string {
  const days = weekdaysOf(written);
  if (days.length === 7) return t("every day");
  if (days.join("") === "12345") return t("on weekdays");
  if (days.join("") === "67") return t("at weekends");
  return t("every {days}", {
    days: listOf(days.map((day) => weekdayName(day, days.length > 3 ? "short" : "long"))),
  });
}

function dateOf(wallMs: number): string {
  return formatDate(wallMs, { dateStyle: "medium" });
}

function onDays(text: string, weekdays: unknown): string {
  return weekdaysOf(weekdays).length === 7 ? text : `${text}, ${describeDays(weekdays)}`;
}

function describeCron(spec: Spec): string {
  const hourly = readHourly(spec);
  if (hourly) {
    const { minutes, firstHour, lastHour } = hourly;
    const at = (hour: number, minute = 0): string => clockTime(Date.UTC(1970, 0, 1, hour, minute));
    const past = listOf(minutes.map((minute) => at(0, minute).slice(2)));
    const range = t("from {first} to {last}", {
      first: at(firstHour, minutes[0]),
      last: at(lastHour, minutes.at(-1)),
    });
    const text = t("every hour at {minutes}", { minutes: past });
    return onDays(lastHour - firstHour === 23 ? text : `${text}, ${range}`, hourly.weekdays);
  }
  const weekly = readWeekly(spec);
  if (weekly)
    return t("{days} at {times}", {
      days: describeDays(weekly.weekdays),
      times: listOf(weekly.times),
    });
  const written = String(spec.cron_format ?? "").trim();
  const fields = written.split(/\s+/);
  try {
    // It takes the seconds first.
    const expression = [...fields.slice(5), ...fields.slice(0, 5)].join(" ");
    return cronstrue.toString(expression, { locale: language, use24HourTimeFormat: true });
  } catch {
    return `Cron: ${written}`;
  }
}

function describeFrequency(spec: Spec): string {
  const seconds = parseDuration(String(spec.interval));
  if (!seconds) return t("at an interval");
  const startMs = wallOfWritten(spec.start) ?? wallAt(0);
  const times = clockTime(startMs);
  if (seconds === 86_400)
    return t("{days} at {times}", { days: describeDays(spec.weekdays), times });
  if (seconds === 604_800 && weekdaysOf(spec.weekdays).includes(weekdayOf(startMs)))
    return t("{days} at {times}", { days: describeDays([weekdayOf(startMs)]), times });
  const text =
    { 60: t("every minute"), 3600: t("every hour") }[seconds] ??
    t("every {length}", { length: lengthInWords(seconds, 4) });
  return onDays(
    seconds > 86_400 && seconds % 86_400 === 0
      ? t("{days} at {times}", { days: text, times })
      : text,
    spec.weekdays,
  );
}

/** A timespec in words, such as "On weekdays at 08:00 and 13:00". */
export function describeSchedule(spec: Spec): string {
  const kind = kindOf(spec);
  if (kind === "single") {
    const wallMs = wallOfWritten(spec.timestamp);
    return wallMs === undefined
      ? t("Once")
      : t("Once, on {date} at {time}", { date: dateOf(wallMs), time: clockTime(wallMs) });
  }
  if (kind !== "cron" && kind !== "frequency") return kindName(kind);
  const parts = [kind === "cron" ? describeCron(spec) : describeFrequency(spec)];
  const [startMs, endMs] = [wallOfWritten(spec.start), wallOfWritten(spec.end)];
  if (startMs !== undefined && startMs > wallAt(nowMs()))
    parts.push(t("from {date}", { date: dateOf(startMs) }));
  if (endMs !== undefined) parts.push(t("until {date}", { date: dateOf(endMs) }));
  const own = kind === "cron" && !readHourly(spec) ? readWeekly(spec)?.exclude : undefined;
  const n = (own ?? linesOf(spec.exclude)).length;
  if (n > 0) parts.push(n === 1 ? t("with one exception") : t("with {n} exceptions", { n }));
  return sentence(parts.join(", "));
}
