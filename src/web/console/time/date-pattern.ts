// UI_CALENDAR_DATE_FMT: a style such as `medium`, or a Unicode date pattern such as `eee dd LLL`.
import { weekdayOf } from "./station-time.js";

const STYLES = ["short", "medium", "long", "full"] as const;
const formats = new Map<string, Intl.DateTimeFormat>();

export function formatWall(
  wallMs: number,
  locale: string,
  options: Intl.DateTimeFormatOptions,
): string {
  const key = locale + JSON.stringify(options);
  const format =
    formats.get(key) ?? new Intl.DateTimeFormat(locale, { ...options, timeZone: "UTC" });
  formats.set(key, format);
  return format.format(wallMs);
}

function fieldOf(letters: string, wallMs: number, locale: string): string {
  const date = new Date(wallMs);
  const padded = (value: number): string => String(value).padStart(letters.length, "0");
  const width = letters.length === 4 ? "long" : letters.length === 5 ? "narrow" : "short";
  const letter = letters.charAt(0);
  if ("yYu".includes(letter))
    return padded(date.getUTCFullYear()).slice(letters.length === 2 ? -2 : 0);
  if (letter === "d") return padded(date.getUTCDate());
  if ("ML".includes(letter))
    return letters.length < 3
      ? padded(date.getUTCMonth() + 1)
      : formatWall(wallMs, locale, { month: width });
  if ("ec".includes(letter) && letters.length < 3) return padded(weekdayOf(wallMs));
  return "Eec".includes(letter) ? formatWall(wallMs, locale, { weekday: width }) : letters;
}

export function formatByPattern(wallMs: number, pattern: string, locale: string): string {
  const dateStyle = STYLES.find((style) => style === pattern);
  if (dateStyle) return formatWall(wallMs, locale, { dateStyle });
  return pattern.replace(/'((?:[^']|'')*)'|([a-zA-Z])\2*/g, (letters, quoted?: string) =>
    quoted === undefined ? fieldOf(letters, wallMs, locale) : quoted.replaceAll("''", "'") || "'",
  );
}
