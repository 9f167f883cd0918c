// cron-parser reads each item of each field. The matching is done here, on wall time, because the
// library's own stepping depends on where it starts when the clock changes.
import { CronExpressionParser } from "cron-parser";
import { DAY_MS } from "./zone.js";

const MACROS: Record<string, string> = {
  "@yearly": "0 0 1 1 *",
  "@annually": "0 0 1 1 *",
  "@monthly": "0 0 1 * *",
  "@weekly": "0 0 * * 0",
  "@daily": "0 0 * * *",
  "@midnight": "0 0 * * *",
  "@hourly": "0 * * * *",
};

/** `slot` is the field's place for cron-parser, which puts seconds first. */
const FIELDS = {
  second: { slot: 0, label: "second", min: 0, max: 59 },
  minute: { slot: 1, label: "minute", min: 0, max: 59 },
  hour: { slot: 2, label: "hour", min: 0, max: 23 },
  dayOfMonth: { slot: 3, label: "day of month", min: 1, max: 31 },
  month: { slot: 4, label: "month", min: 1, max: 12 },
  dayOfWeek: { slot: 5, label: "day of week", min: 0, max: 6 },
} as const;
type FieldName = keyof typeof FIELDS;

const LONG_NAME =
  /\b(jan|feb|mar|apr|jun|jul|aug|sep|oct|nov|dec|sun|mon|tue|wed|thu|fri|sat)(?:uary|ruary|ch|il|e|y|ust|tember|ober|ember|day|sday|nesday|rsday|urday)\b/g;
const MAX_LENGTH = 1000;
const MAX_CACHED_ITEMS = 5000;

/** The values that one comma-separated item stands for. `5L` gives the text `5L`, `5#2` `5#2`. */
type Values = readonly (number | string)[];
const itemCache = new Map<string, Values>();

function libraryValues(name: FieldName, item: string): Values {
  const slots = ["0", "0", "0", "*", "*", "*"].with(FIELDS[name].slot, item.toUpperCase());
  const { fields } = CronExpressionParser.parse(slots.join(" "));
  if (name !== "dayOfWeek") return fields[name].values;
  const { values, nthDay } = fields.dayOfWeek;
  return values.map((value) => {
    const weekday = Number.parseInt(String(value), 10) % 7;
    if (Number.isNaN(weekday)) throw new Error("L needs a weekday");
    if (typeof value === "string") return `${weekday}L`;
    return nthDay ? `${weekday}#${nthDay}` : weekday;
  });
}

/** A range that runs past the end of its field, such as `22-2` or `fri-mon`. */
function wrappedRange(name: FieldName, item: string): Values | undefined {
  const [, low, high, step = "1"] = /^(\w+)-(\w+)(?:\/([1-9]\d*))?$/.exec(item) ?? [];
  if (low === undefined || high === undefined) return undefined;
  const [[from], [to]] = [libraryValues(name, low), libraryValues(name, high)];
  if (typeof from !== "number" || typeof to !== "number" || from <= to) return undefined;
  const { min, max } = FIELDS[name];
  const size = max - min + 1;
  const length = Math.floor((to + size - from) / Number(step)) + 1;
  return Array.from({ length }, (_, i) => min + ((from - min + i * Number(step)) % size));
}

function itemValues(name: FieldName, item: string): Values {
  const key = `${name} ${item}`;
  const known = itemCache.get(key);
  if (known) return known;
  try {
    if (/(^|[^a-z])h/.test(item) || item === "") throw new Error("not a fixed value");
    const values = wrappedRange(name, item) ?? libraryValues(name, item);
    if (itemCache.size >= MAX_CACHED_ITEMS) itemCache.clear();
    itemCache.set(key, values);
    return values;
  } catch {
    const { label, min, max } = FIELDS[name];
    throw new Error(`"${item}" is not a valid ${label} (${min} to ${max}, a range or a step)`);
  }
}

function fieldValues(name: FieldName, field: string): Set<number | string> {
  return new Set(field.split(",").flatMap((item) => itemValues(name, item)));
}

function sortedValues(name: FieldName, field: string): number[] {
  return [...fieldValues(name, field)].map(Number).sort((a, b) => a - b);
}

/** Five fields or a macro. A sixth field is seconds, and comes last. */
export class CronExpression {
  /** Whether the minute or hour field starts with `*`. */
  readonly followsClock: boolean;
  readonly hasSeconds: boolean;
  readonly #seconds: number[];
  readonly #minutes: number[];
  readonly #hours: number[];
  readonly #months: Set<number | string>;
  readonly #daysOfMonth: Set<number | string> | undefined;
  readonly #daysOfWeek: Set<number | string> | undefined;

  /** Throws an error that names the field at fault. */
  constructor(written: string) {
    if (written.length > MAX_LENGTH) throw new Error(`is longer than ${MAX_LENGTH} characters`);
    const text = written.trim().toLowerCase().replace(LONG_NAME, "$1");
    const fields = (text.startsWith("@") ? (MACROS[text] ?? text) : text).split(/\s+/);
    const [minute = "", hour = "", day = "", month = "", weekday = "", second = "0"] = fields;
    if (fields.length < 5 || fields.length > 6) {
      throw new Error(
        "should have five fields (minute, hour, day, month, weekday), or be a macro such as @daily",
      );
    }
    const isAny = (field: string): boolean => field === "*" || field === "?";
    this.followsClock = minute.startsWith("*") || hour.startsWith("*");
    this.hasSeconds = fields.length === 6;
    this.#minutes = sortedValues("minute", minute);
    this.#hours = sortedValues("hour", hour);
    this.#daysOfMonth = isAny(day) ? undefined : fieldValues("dayOfMonth", day);
    this.#months = fieldValues("month", month);
    this.#daysOfWeek = isAny(weekday) ? undefined : fieldValues("dayOfWeek", weekday);
    this.#seconds = sortedValues("second", second);
  }

  /** `day` counts days since 1970. */
  matchesDay(day: number): boolean {
    const date = new Date(day * DAY_MS);
    const month = date.getUTCMonth();
    if (!this.#months.has(month + 1)) return false;
    if (!this.#daysOfMonth && !this.#daysOfWeek) return true;
    const [dayOfMonth, weekday] = [date.getUTCDate(), date.getUTCDay()];
    const monthEndsWithin = (days: number): boolean =>
      new Date((day + days) * DAY_MS).getUTCMonth() !== month;
    return Boolean(
      this.#daysOfMonth?.has(dayOfMonth) ||
        (this.#daysOfMonth?.has("L") && monthEndsWithin(1)) ||
        this.#daysOfWeek?.has(weekday) ||
        this.#daysOfWeek?.has(`${weekday}#${Math.ceil(dayOfMonth / 7)}`) ||
        (this.#daysOfWeek?.has(`${weekday}L`) && monthEndsWithin(7)),
    );
  }

  /** Without a seconds field, the whole of a matching minute matches. */
  matchesTime(secondOfDay: number): boolean {
    return (
      this.#hours.includes(Math.floor(secondOfDay / 3600)) &&
      this.#minutes.includes(Math.floor(secondOfDay / 60) % 60) &&
      (!this.hasSeconds || this.#seconds.includes(secondOfDay % 60))
    );
  }

  /** The first matching wall time from `fromMs` to `untilMs`. */
  firstFrom(fromMs: number, untilMs: number): number | undefined {
    for (let day = Math.floor(fromMs / DAY_MS); day * DAY_MS <= untilMs; day++) {
      if (!this.matchesDay(day)) continue;
      const second = this.#firstSecondFrom(Math.ceil((fromMs - day * DAY_MS) / 1000));
      if (second === undefined) continue;
      const wallMs = day * DAY_MS + second * 1000;
      return wallMs <= untilMs ? wallMs : undefined;
    }
    return undefined;
  }

  #firstSecondFrom(from: number): number | undefined {
    for (const hour of this.#hours) {
      if ((hour + 1) * 3600 <= from) continue;
      for (const minute of this.#minutes) {
        const start = hour * 3600 + minute * 60;
        if (start + 60 <= from) continue;
        const second = this.#seconds.find((value) => start + value >= from);
        if (second !== undefined) return start + second;
      }
    }
    return undefined;
  }
}
