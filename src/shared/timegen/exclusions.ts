import { z } from "zod";
import { messageOf } from "../errors.js";
import { CronExpression } from "./cron-expression.js";
import { parseInstant } from "./instant.js";
import { DAY_MS } from "./zone.js";

const MAX_ENTRIES = 1000;
const MAX_CRON_ENTRIES = 100;
const DATE = /^\d{4}-\d\d-\d\d(?:[ T]\s*\d\d(:\d\d)?(:\d\d)?)?/i;

/** Gives the first wall time from `fromMs` to `untilMs` at which an alarm would ring. */
export type WallTimes = (fromMs: number, untilMs: number) => number | undefined;

export interface Exclusions {
  crons: CronExpression[];
  /** A date is a whole day of wall time, and a time without seconds a whole minute. */
  spans: { fromMs: number; untilMs: number }[];
  /** A time with an offset names one ring, also in a repeated hour. */
  instantsMs: Set<number>;
}

function addEntry(exclusions: Exclusions, entry: string): void {
  const date = DATE.exec(entry);
  if (!date) {
    if (exclusions.crons.push(new CronExpression(entry)) <= MAX_CRON_ENTRIES) return;
    throw new Error(`is past the limit of ${MAX_CRON_ENTRIES} cron expressions`);
  }
  const instant = parseInstant(entry);
  if (!instant) throw new Error("is not a real date");
  if ("epochMs" in instant) {
    exclusions.instantsMs.add(instant.epochMs);
    return;
  }
  const lengthMs = date[2] ? 1000 : date[1] ? 60_000 : DAY_MS;
  exclusions.spans.push({ fromMs: instant.wallMs, untilMs: instant.wallMs + lengthMs });
}

export const excludeField = z
  .union([z.array(z.string()), z.string()], "should be a list, or text with one entry a line")
  .transform((written, context) => {
    const exclusions: Exclusions = { crons: [], spans: [], instantsMs: new Set() };
    const entries = [written].flat().flatMap((text) => text.split(/[\r\n]+/));
    if (entries.length > MAX_ENTRIES) context.addIssue(`has more than ${MAX_ENTRIES} entries`);
    for (const entry of entries.slice(0, MAX_ENTRIES).map((line) => line.trim())) {
      try {
        if (entry !== "") addEntry(exclusions, entry);
      } catch (error) {
        context.addIssue(`in the entry "${entry.slice(0, 80)}": ${messageOf(error)}`);
        break;
      }
    }
    return exclusions;
  })
  .meta({
    format: "lines",
    description: "Times to leave out: cron expressions, dates, or dates with a time",
  });

/** The first of `times` from `firstMs` to the end of its day that none of `crons` matches. */
function firstOfDayOutside(
  times: WallTimes,
  firstMs: number,
  crons: CronExpression[],
): number | undefined {
  const dayMs = Math.floor(firstMs / DAY_MS) * DAY_MS;
  let wallMs: number | undefined = firstMs;
  while (wallMs !== undefined) {
    const second = Math.floor((wallMs - dayMs) / 1000);
    const match = crons.find((cron) => cron.matchesTime(second));
    if (!match) return wallMs;
    const nextSecond = match.hasSeconds ? second + 1 : second - (second % 60) + 60;
    wallMs = times(dayMs + nextSecond * 1000, dayMs + DAY_MS - 1);
  }
  return undefined;
}

/** `times`, less the excluded wall times. */
export function withoutExcluded(times: WallTimes, { crons, spans }: Exclusions): WallTimes {
  // A day's first time and the expressions that apply decide the whole day. Remembering the days
  // that came to nothing gives a quick answer for an alarm that is excluded altogether.
  const emptyDays = new Set<string>();
  return (fromMs, untilMs) => {
    let firstMs = times(fromMs, untilMs);
    while (firstMs !== undefined) {
      const day = Math.floor(firstMs / DAY_MS);
      const applying = crons.filter((cron) => cron.matchesDay(day));
      const shape = `${firstMs - day * DAY_MS} ${applying.map((cron) => crons.indexOf(cron))}`;
      const wallMs = emptyDays.has(shape) ? undefined : firstOfDayOutside(times, firstMs, applying);
      if (wallMs === undefined) {
        emptyDays.add(shape);
        firstMs = times((day + 1) * DAY_MS, untilMs);
        continue;
      }
      const span = spans.find((span) => span.fromMs <= wallMs && wallMs < span.untilMs);
      if (!span) return wallMs <= untilMs ? wallMs : undefined;
      firstMs = times(span.untilMs, untilMs);
    }
    return undefined;
  };
}
