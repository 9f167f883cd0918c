import { DateTime } from "luxon";
import type { Zone } from "./zone.js";

/** An instant as it was written: absolute, or on the station's wall clock. */
export type Instant = { epochMs: number } | { wallMs: number };

/** The start of the year 9000. Epoch milliseconds given by mistake lie beyond it. */
export const LAST_INSTANT_MS = Date.UTC(9000, 0);

const EPOCH = /^-?\d+(\.\d+)?$/;
const ISO_DATE = /^\d{4}-\d\d-\d\d/;
const OFFSET = /T.*(Z|[+-]\d\d(:?\d\d)?)$/;

/** Reads epoch seconds or ISO 8601; undefined for anything else. */
export function parseInstant(input: string): Instant | undefined {
  // In a query string, the plus sign of an offset arrives as a space.
  const text = input
    .trim()
    .toUpperCase()
    .replace(/(T[\d:.]+) (\d\d:?\d\d)$/, "$1+$2")
    .replace(/\s+/, "T");
  const inRange = (ms: number): boolean => ms > Date.UTC(1900, 0) && ms < LAST_INSTANT_MS;
  if (EPOCH.test(text)) {
    const epochMs = Math.round(Number(text) * 1000);
    return inRange(epochMs) ? { epochMs } : undefined;
  }
  if (!ISO_DATE.test(text)) return undefined;
  const ms = DateTime.fromISO(text, { zone: "utc" }).toMillis();
  if (!inRange(ms)) return undefined;
  return OFFSET.test(text) ? { epochMs: ms } : { wallMs: ms };
}

export function epochMsOf(instant: Instant, zone: Zone): number {
  return "epochMs" in instant ? instant.epochMs : zone.instantOf(instant.wallMs);
}

export function wallMsOf(instant: Instant, zone: Zone): number {
  return "wallMs" in instant ? instant.wallMs : zone.wallAt(instant.epochMs);
}
