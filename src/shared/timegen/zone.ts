// "Wall" time is what a clock in the zone shows, counted in milliseconds as if it were UTC.
import { IANAZone } from "luxon";

export const DAY_MS = 86_400_000;
const MAX_CACHED_DAYS = 20_000;

export interface ClockChange {
  atMs: number;
  offsetBeforeMs: number;
  offsetAfterMs: number;
}

interface UtcDay {
  offsetMs: number;
  change: ClockChange | undefined;
}

/** A time zone that remembers its offsets, because asking `Intl` takes far longer than the rest. */
export class Zone {
  static readonly #byName = new Map<string, Zone>();
  readonly #days = new Map<number, UtcDay>();
  readonly #rules: IANAZone;

  private constructor(readonly name: string) {
    this.#rules = IANAZone.create(name);
  }

  static named(name: string): Zone {
    const zone = Zone.#byName.get(name) ?? new Zone(name);
    Zone.#byName.set(name, zone);
    return zone;
  }

  offsetMsAt(atMs: number): number {
    const { offsetMs, change } = this.#day(Math.floor(atMs / DAY_MS));
    return change && atMs >= change.atMs ? change.offsetAfterMs : offsetMs;
  }

  wallAt(atMs: number): number {
    return atMs + this.offsetMsAt(atMs);
  }

  /** The first instant at which the clock shows `wallMs`, or the change that skipped it. */
  instantOf(wallMs: number): number {
    const change = this.changeBetween(wallMs - DAY_MS, wallMs + DAY_MS);
    if (!change) return wallMs - this.offsetMsAt(wallMs);
    const before = wallMs - change.offsetBeforeMs;
    return before < change.atMs ? before : Math.max(change.atMs, wallMs - change.offsetAfterMs);
  }

  /** The first change after `afterMs` and no later than `untilMs`. */
  changeBetween(afterMs: number, untilMs: number): ClockChange | undefined {
    for (let day = Math.floor(afterMs / DAY_MS); day * DAY_MS < untilMs; day++) {
      const { change } = this.#day(day);
      if (change && change.atMs > afterMs && change.atMs <= untilMs) return change;
    }
    return undefined;
  }

  /** ISO 8601 with this zone's offset; milliseconds appear only when there are any. */
  iso(at: number | Date): string {
    const atMs = Math.round(Number(at));
    const minutes = Math.trunc(this.offsetMsAt(atMs) / 60_000);
    const local = new Date(atMs + minutes * 60_000).toISOString().replace(/(\.000)?Z$/, "");
    const offset = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
    return `${local}${minutes < 0 ? "-" : "+"}${offset}`;
  }

  /** `2009-02-14 00:31:30`. */
  local(at: number | Date): string {
    return this.iso(at).slice(0, 19).replace("T", " ");
  }

  #day(day: number): UtcDay {
    const known = this.#days.get(day);
    if (known) return known;
    const offsetMs = this.#lookUp(day * DAY_MS);
    const offsetAfterMs = this.#lookUp((day + 1) * DAY_MS);
    const change =
      offsetMs === offsetAfterMs
        ? undefined
        : { atMs: this.#findChange(day, offsetMs), offsetBeforeMs: offsetMs, offsetAfterMs };
    if (this.#days.size >= MAX_CACHED_DAYS) this.#days.clear();
    this.#days.set(day, { offsetMs, change });
    return { offsetMs, change };
  }

  #findChange(day: number, offsetBeforeMs: number): number {
    let [lowSeconds, highSeconds] = [day * 86_400, (day + 1) * 86_400];
    while (highSeconds - lowSeconds > 1) {
      const middle = Math.floor((lowSeconds + highSeconds) / 2);
      if (this.#lookUp(middle * 1000) === offsetBeforeMs) lowSeconds = middle;
      else highSeconds = middle;
    }
    return highSeconds * 1000;
  }

  #lookUp(atMs: number): number {
    return Math.round(this.#rules.offset(atMs) * 60_000);
  }
}

/** 1 is Monday and 7 is Sunday. */
export function weekdayOf(wallMs: number): number {
  return modulo(Math.floor(wallMs / DAY_MS) + 3, 7) + 1;
}

export function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}
