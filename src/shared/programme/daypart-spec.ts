import { z } from "zod";
import { nickField, parseAudiospec } from "../kinds/audiospec.js";
import { anySpec, integerField } from "../kinds/fields.js";
import type { Registry } from "../kinds/registry.js";
import { atField, checkStorable, validate } from "../kinds/validate.js";

const DAY_SECONDS = 86_400;
const TIME_OF_DAY = /^(\d{1,2})[:.]([0-5]\d)(?::([0-5]\d))?$/;

/** Gives seconds since midnight. */
const timeOfDayField = z
  .string()
  .transform((written, context) => {
    const [, hours, minutes, seconds = 0] = TIME_OF_DAY.exec(written.trim()) ?? [];
    const sinceMidnight = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    if (sinceMidnight <= DAY_SECONDS) return sinceMidnight % DAY_SECONDS;
    context.addIssue("should be a time of day from 00:00 to 24:00, such as 20:00");
    return z.NEVER;
  })
  .meta({ format: "time-of-day" });

const audiospecField = anySpec.meta({ format: "audiospec" });

export const daypartFields = z.object({
  nick: nickField,
  enabled: z.boolean().default(true).describe("Whether it applies"),
  weekdays: z
    .array(integerField(1, 7))
    .max(50)
    .default([])
    .describe("The days on which it starts: 1 is Monday, 7 is Sunday. None means every day"),
  start: timeOfDayField.prefault("00:00").describe("When it starts, in station time"),
  end: timeOfDayField
    .prefault("24:00")
    .describe("When it ends. A time that is not after the start is on the next day"),
  priority: integerField(-1_000_000, 1_000_000)
    .prefault(0)
    .describe("Where dayparts overlap the higher wins, then the shorter, then the newer"),
  sources: z
    .array(
      z.object({
        spec: audiospecField.describe("Where the songs come from"),
        weight: z.coerce
          .number("should be a number above 0")
          .positive("should be a number above 0")
          .max(1_000_000)
          .default(1)
          .describe("Its share of the songs, against the other sources' weights"),
      }),
    )
    .min(1, "should have at least one entry")
    .max(50),
  jingle: z
    .object({
      spec: audiospecField.describe("Where the jingles come from"),
      every: integerField(1, 1000).describe("How many songs come between two jingles"),
    })
    .optional(),
});

/** A valid daypart. `start` and `end` are seconds since midnight. */
export type DaypartSpec = z.output<typeof daypartFields>;

/** The audiospecs inside a daypart, each with the field that holds it. */
export function audiospecsOf({ sources, jingle }: DaypartSpec): { field: string; spec: unknown }[] {
  return [
    ...sources.map(({ spec }, index) => ({ field: `sources.${index}.spec`, spec })),
    ...(jingle ? [{ field: "jingle.spec", spec: jingle.spec }] : []),
  ];
}

export function parseDaypart(registry: Registry, input: unknown): DaypartSpec {
  checkStorable(input);
  const daypart = validate(daypartFields, input);
  for (const { field, spec } of audiospecsOf(daypart)) {
    atField(field, () => parseAudiospec(registry, spec));
  }
  return daypart;
}

export function daypartSeconds({ start, end }: DaypartSpec): number {
  return end > start ? end - start : end - start + DAY_SECONDS;
}
