// Dates as feeds spell them. `Date.parse` guesses the zone, and turns 31 February into 3 March.

const LANGUAGES = ["en", "it", "es", "pt", "fr", "de", "nl", "sv", "da", "nb"];
/** In hours. A date without a zone, or with one that is not known, counts as UTC. */
const ZONES: Record<string, number> = {
  est: -5,
  edt: -4,
  cst: -6,
  cdt: -5,
  mst: -7,
  mdt: -6,
  pst: -8,
  pdt: -7,
  hst: -10,
  bst: 1,
  west: 1,
  cet: 1,
  mez: 1,
  cest: 2,
  mesz: 2,
  eet: 2,
  eest: 3,
  msk: 3,
  jst: 9,
  kst: 9,
  awst: 8,
  aest: 10,
  aedt: 11,
  nzst: 12,
  nzdt: 13,
};
const TIME =
  /t?(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\b\.?)?\s*([a-z]{1,4}\b)?\s*(?:([+-])(\d\d?):?(\d\d)?\b)?/;
const MAX_TEXT_LENGTH = 100;

type Day = [year: number, month: number, day: number];

const monthNames = new Map<string, string[]>();

function plain(text: string): string {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

function monthsIn(language: string): string[] {
  const known = monthNames.get(language);
  if (known) return known;
  const format = new Intl.DateTimeFormat(language, { month: "long", timeZone: "UTC" });
  const names = Array.from({ length: 12 }, (_, month) =>
    plain(format.format(Date.UTC(2001, month))),
  );
  monthNames.set(language, names);
  return names;
}

/** From 1 to 12 for a month's name or its abbreviation, and otherwise 0. */
function monthOf(word: string): number {
  for (const language of LANGUAGES) {
    const index = monthsIn(language).findIndex((name) => name.startsWith(word));
    if (index >= 0) return index + 1;
  }
  return 0;
}

function fullYear(written: string): number {
  const year = Number(written);
  return written.length === 2 ? year + (year < 70 ? 2000 : 1900) : year;
}

function numericDay(
  [first = "", second = "", third = ""]: string[],
  dotted: boolean,
): Day | undefined {
  if (first.length === 4) return [Number(first), Number(second), Number(third)];
  const [a, b] = [Number(first), Number(second)];
  if (dotted || a > 12 || a === b) return [fullYear(third), b, a];
  // 01/02/2024 is January to some and February to others.
  return b > 12 ? [fullYear(third), a, b] : undefined;
}

function dayOf(text: string): Day | undefined {
  const numbers = /\b(\d{4})(\d\d)(\d\d)\b/.exec(text)?.slice(1) ?? text.match(/\d+/g) ?? [];
  // The last such word, because a weekday may look like a month: martedì is "mar".
  const month = (text.match(/[a-z]{3,}/g) ?? []).reduceRight(
    (found, word) => found || monthOf(word),
    0,
  );
  const [first, second] = numbers;
  if (first === undefined || second === undefined) return undefined;
  if (numbers.length === 3 && /\d[-/.]\d/.test(text))
    return numericDay(numbers, /\d\.\d/.test(text));
  if (!month) return numbers.length === 3 ? numericDay(numbers, false) : undefined;
  return first.length === 4
    ? [Number(first), month, Number(second)]
    : [fullYear(second), month, Number(first)];
}

/** Milliseconds from midnight UTC. */
function timeOf(time: RegExpExecArray | null): number | undefined {
  if (!time) return 0;
  const [, hours, minutes, seconds = 0, half, zone = "", sign, zoneHours, zoneMinutes = 0] = time;
  if (Number(hours) > 24 || Number(minutes) > 59 || Number(seconds) > 60) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  const offsetMinutes = sign
    ? Number(`${sign}1`) * (Number(zoneHours) * 60 + Number(zoneMinutes))
    : (ZONES[zone] ?? 0) * 60;
  return ((hour * 60 + Number(minutes) - offsetMinutes) * 60 + Number(seconds)) * 1000;
}

/** Epoch milliseconds; undefined for a date that cannot be read, or that does not exist. */
export function parseFeedDate(written: string): number | undefined {
  const text = plain(written.slice(0, MAX_TEXT_LENGTH))
    .replace(/\(.*\)/, "")
    .trim();
  if (/^\d{9,10}$/.test(text)) return Number(text) * 1000;
  const day = dayOf(text.replace(TIME, " "));
  const timeMs = timeOf(TIME.exec(text));
  if (!day || timeMs === undefined) return undefined;
  const [year, month, date] = day;
  const midnight = new Date(Date.UTC(year, month - 1, date));
  const exists = midnight.getUTCFullYear() === year && midnight.getUTCMonth() === month - 1;
  // Publishing software writes the start of the epoch where it has no date.
  const isPlaceholder = year < 1900 || Math.abs(midnight.getTime()) <= 86_400_000;
  return exists && !isPlaceholder ? midnight.getTime() + timeMs : undefined;
}
