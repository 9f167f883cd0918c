// "Wall" time is what the station's clock shows, counted in milliseconds as if it were UTC. The
// browser's own zone plays no part anywhere.
import { signal } from "@preact/signals";

export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

let aheadMs = 0;
let zoneName = "";
let wallClock: Intl.DateTimeFormat | undefined;

/** The station's time, which changes on each of its seconds. */
export const tickMs = signal(Date.now());

export function nowMs(): number {
  return Date.now() + aheadMs;
}

(function tick(): void {
  tickMs.value = nowMs();
  setTimeout(tick, 1005 - (nowMs() % 1000));
})();

export function setStationClock(time: string, timeZone: string): void {
  const measuredMs = Date.parse(time) - Date.now();
  // A smaller difference is the network's doing, and would make the clock stutter.
  if (Math.abs(measuredMs - aheadMs) > 500) {
    aheadMs = measuredMs;
    tickMs.value = nowMs();
  }
  if (timeZone === zoneName) return;
  zoneName = timeZone;
  wallClock = new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" });
}

export function wallAt(atMs: number): number {
  return wallClock ? Date.parse(`${wallClock.format(atMs).replace(" ", "T")}Z`) : atMs;
}

/** The API gives instants in the station's zone, so the wall time is in the text. */
export function wallOf(iso: string): number {
  return Date.parse(`${iso.slice(0, 19)}Z`);
}

/** An instant as a spec may hold it: epoch seconds, or ISO 8601 with or without an offset. */
export function wallOfWritten(written: unknown): number | undefined {
  const text = String(written ?? "")
    .trim()
    .toUpperCase()
    .replace(/\s+/, "T");
  const isEpoch = /^-?\d+(\.\d+)?$/.test(text);
  if (!isEpoch && !/^\d{4}-\d\d-\d\d/.test(text)) return undefined;
  const isAbsolute = isEpoch || /T.*(Z|[+-]\d\d(:?\d\d)?)$/.test(text);
  const local = text.includes("T") ? `${text}Z` : text;
  const ms = isEpoch ? Number(text) * 1000 : Date.parse(isAbsolute ? text : local);
  if (!(Math.abs(ms) < Date.UTC(9000, 0))) return undefined;
  const wallMs = isAbsolute ? wallAt(ms) : ms;
  return Number.isNaN(wallMs) ? undefined : wallMs;
}

/** `2030-01-31T20:00`, with seconds if there are any. The API reads that as station time. */
export function localText(wallMs: number): string {
  return new Date(wallMs).toISOString().slice(0, 19).replace(/:00$/, "");
}

export function dayText(wallMs: number): string {
  return localText(wallMs).slice(0, 10);
}

export function startOfDay(wallMs: number): number {
  return Math.floor(wallMs / DAY_MS) * DAY_MS;
}

export function today(): number {
  return startOfDay(wallAt(nowMs()));
}

/** A date from the address bar, or today if it is none. */
export function dayOrToday(text: string | null): number {
  const wallMs = /^[2-8]\d{3}-\d\d-\d\d$/.test(text ?? "") ? Date.parse(text ?? "") : Number.NaN;
  return Number.isNaN(wallMs) ? today() : wallMs;
}

/** 1 is Monday and 7 is Sunday. */
export function weekdayOf(wallMs: number): number {
  return new Date(wallMs).getUTCDay() || 7;
}
