// Turns a repeating pattern of wall times into instants, by Debian cron's rules for clock changes.
import { z } from "zod";
import { instantField } from "../kinds/fields.js";
import type { NextRing } from "../kinds/kinds.js";
import { excludeField, type WallTimes, withoutExcluded } from "./exclusions.js";
import { epochMsOf, LAST_INSTANT_MS } from "./instant.js";
import { type ClockChange, DAY_MS, type Zone } from "./zone.js";

/** The calendar's rarest day, 29 February on a given weekday, comes within 40 years. */
const SEARCH_MS = 41 * 366 * DAY_MS;

/** The fields that every repeating kind of alarm takes. */
export const repeatingFields = z.object({
  start: instantField.optional().describe("No ring comes before this"),
  end: instantField.optional().describe("No ring comes after this"),
  exclude: excludeField.optional(),
  dst_gap: z
    .enum(["shift", "skip"])
    .optional()
    .describe("Whether a time that the clock skips rings at the change, or not at all"),
  dst_overlap: z
    .enum(["first", "second", "both"])
    .optional()
    .describe("In which pass of a repeated hour to ring"),
});
type RepeatingSpec = z.output<typeof repeatingFields>;

interface ChangePolicy {
  gap: "shift" | "skip";
  overlap: "first" | "second" | "both";
}

function goesBack(change: ClockChange): boolean {
  return change.offsetAfterMs < change.offsetBeforeMs;
}

/** Walks from one stretch of constant offset to the next, so the start cannot affect the result. */
function firstRingFrom(
  startMs: number,
  untilMs: number,
  times: WallTimes,
  zone: Zone,
  policy: ChangePolicy,
): number | undefined {
  for (let fromMs = startMs; fromMs <= untilMs; ) {
    const offsetMs = zone.offsetMsAt(fromMs);
    const last = zone.changeBetween(fromMs - DAY_MS, fromMs);
    let fromWallMs = fromMs + offsetMs;
    if (last?.atMs === fromMs && !goesBack(last) && policy.gap === "shift") {
      if (times(fromMs + last.offsetBeforeMs, fromWallMs - 1) !== undefined) return fromMs;
    }
    if (last && goesBack(last) && policy.overlap === "first") {
      fromWallMs = Math.max(fromWallMs, last.atMs + last.offsetBeforeMs);
    }

    const wallMs = times(fromWallMs, untilMs + DAY_MS) ?? Number.POSITIVE_INFINITY;
    const ringMs = wallMs - offsetMs;
    const next = zone.changeBetween(fromMs, fromMs + 3 * DAY_MS);
    if (!next) {
      if (ringMs <= fromMs + 2 * DAY_MS) return ringMs;
      fromMs = ringMs - DAY_MS;
      continue;
    }
    const waitsForSecondPass =
      goesBack(next) && policy.overlap === "second" && wallMs >= next.atMs + next.offsetAfterMs;
    if (ringMs < next.atMs && !waitsForSecondPass) return ringMs;
    fromMs = next.atMs;
  }
  return undefined;
}

/**
 * The rings of an alarm whose pattern is `times`. One that follows the clock rings whenever the wall
 * clock matches; any other has fixed times, and rings once for each.
 */
export function wallClockRings(
  pattern: { times: WallTimes; followsClock: boolean },
  spec: RepeatingSpec,
  zone: Zone,
): NextRing {
  const times = spec.exclude ? withoutExcluded(pattern.times, spec.exclude) : pattern.times;
  const startMs = spec.start ? epochMsOf(spec.start, zone) : Number.NEGATIVE_INFINITY;
  const endMs = spec.end ? epochMsOf(spec.end, zone) : LAST_INSTANT_MS;
  const policy: ChangePolicy = {
    gap: spec.dst_gap ?? (pattern.followsClock ? "skip" : "shift"),
    overlap: spec.dst_overlap ?? (pattern.followsClock ? "both" : "first"),
  };
  return (afterMs) => {
    let fromMs = Math.max(Math.floor(afterMs) + 1, startMs);
    const untilMs = Math.min(endMs, fromMs + SEARCH_MS);
    for (;;) {
      const ringMs = firstRingFrom(fromMs, untilMs, times, zone, policy);
      if (ringMs === undefined || ringMs > untilMs) return undefined;
      if (!spec.exclude?.instantsMs.has(ringMs)) return ringMs;
      fromMs = ringMs + 1;
    }
  };
}
