const SECONDS_PER_UNIT: [RegExp, number][] = [
  [/^(w|wks?|weeks?)$/, 604_800],
  [/^(d|dys?|days?)$/, 86_400],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(s|secs?|seconds?)$/, 1],
];
const NUMBER = /^(\d+(\.\d*)?|\.\d+)$/;
const CLOCK = /^\d+(:[0-5]?\d){1,2}(\.\d+)?$/;
const TERM = /(\d+(?:\.\d*)?|\.\d+)\s*([a-z]+)(?:\s*,)?(?:\s*and\b)?\s*/y;
const MAX_TEXT_LENGTH = 100;

/** Seconds from `90`, `1.5h`, `2 hours, 30 minutes` or `01:00:00`; undefined for anything else. */
export function parseDuration(input: string): number | undefined {
  const text = input.trim().toLowerCase();
  if (text === "" || text.length > MAX_TEXT_LENGTH) return undefined;
  if (NUMBER.test(text)) return Number(text);
  if (CLOCK.test(text)) return text.split(":").reduce((sum, part) => sum * 60 + Number(part), 0);

  let seconds = 0;
  TERM.lastIndex = 0;
  while (TERM.lastIndex < text.length) {
    const [, amount, unit = ""] = TERM.exec(text) ?? [];
    const perUnit = SECONDS_PER_UNIT.find(([name]) => name.test(unit))?.[1];
    if (perUnit === undefined) return undefined;
    seconds += Number(amount) * perUnit;
  }
  return Math.round(seconds * 1000) / 1000;
}

/** A length of time for a message: `4 s`, `2 min 5 s`, `3 h 20 min`. */
export function formatDuration(seconds: number): string {
  if (seconds < 10) return `${Math.round(seconds * 10) / 10} s`;
  const whole = Math.round(seconds);
  if (whole < 120) return `${whole} s`;
  const [large, largeUnit, small, smallUnit] =
    whole < 3600
      ? [Math.floor(whole / 60), "min", whole % 60, "s"]
      : [Math.floor(whole / 3600), "h", Math.floor(whole / 60) % 60, "min"];
  return small === 0 ? `${large} ${largeUnit}` : `${large} ${largeUnit} ${small} ${smallUnit}`;
}
