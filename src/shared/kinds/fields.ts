// Field types for the schemas of kinds. `format` tells the console which input to show.
import { z } from "zod";
import { parseDuration } from "../timegen/duration.js";
import { type Instant, parseInstant } from "../timegen/instant.js";

const MAX_DURATION_SECONDS = 20 * 366 * 86_400;
const MAX_LIST_LENGTH = 1000;

export type Field<T> = z.ZodType<T, string | number>;

/** A field written as a number or as text, which `read` converts. */
function numberOrText<T>(expected: string, read: (text: string) => T | undefined): Field<T> {
  const error = ({ input }: { input?: unknown }): string =>
    input === undefined ? `is required: ${expected}` : `should be ${expected}`;
  return z.union([z.number(), z.string()], { error }).transform((written, context) => {
    const value = read(String(written));
    if (value !== undefined) return value;
    context.addIssue(`should be ${expected}`);
    return z.NEVER;
  });
}

export const instantField: Field<Instant> = numberOrText(
  "epoch seconds or an ISO 8601 time such as 2030-01-31T20:00",
  parseInstant,
).meta({ format: "instant" });

/** Gives seconds. */
export function durationField(minSeconds = 0): Field<number> {
  const least = minSeconds > 0 ? ` of at least ${minSeconds} s` : "";
  return numberOrText(`a duration${least}, such as 90, 30m or 01:00:00`, (text) => {
    const seconds = parseDuration(text) ?? Number.NaN;
    return seconds >= minSeconds && seconds <= MAX_DURATION_SECONDS ? seconds : undefined;
  }).meta({ format: "duration" });
}

export function integerField(min: number, max: number): Field<number> {
  return numberOrText(`a whole number from ${min} to ${max}`, (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    return Number.isInteger(value) && value >= min && value <= max ? value : undefined;
  }).meta({ format: "integer", minimum: min, maximum: max });
}

export const idField: Field<number> = integerField(1, 2 ** 31 - 1);

export const howmanyField = integerField(1, MAX_LIST_LENGTH)
  .prefault(1)
  .describe("How many to take");

/** A timespec or an audiospec, which its kind has yet to check. */
export const anySpec = z.record(z.string(), z.unknown());

export const pathField = z
  .string()
  .min(1, "should not be empty")
  .max(4096)
  .meta({ format: "path" });

/** A list of at least one entry. One entry alone, without brackets, is taken too. */
export function listField<T>(entry: z.ZodType<T>): z.ZodType<T[]> {
  return z.preprocess(
    (written) => (typeof written === "string" ? [written] : written),
    z.array(entry).min(1, "should have at least one entry").max(MAX_LIST_LENGTH),
  );
}
