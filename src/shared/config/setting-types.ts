// Every setting arrives as text. These schemas turn that text into a typed value.
import { homedir } from "node:os";
import { resolve } from "node:path";
import { z } from "zod";
import { messageOf } from "../errors.js";
import { parseJson } from "../text/json.js";
import { parseDuration } from "../timegen/duration.js";

export type Setting<T> = z.ZodType<T, string>;

/** A setting whose text `read` converts, giving undefined where it is not what is `expected`. */
export function converted<T>(expected: string, read: (text: string) => T | undefined): Setting<T> {
  return z.string().transform((text, context) => {
    const value = read(text);
    if (value !== undefined) return value;
    context.addIssue(`should be ${expected}`);
    return z.NEVER;
  });
}

export const text: Setting<string> = z.string();

export const path: Setting<string> = z.string().transform(absolutePath);

export function absolutePath(written: string): string {
  return resolve(written.replace(/^~(?=\/|$)/, homedir()));
}

export const flag: Setting<boolean> = converted("true or false", (written) => {
  if (/^(true|yes|on|1)$/i.test(written)) return true;
  return /^(false|no|off|0)$/i.test(written) ? false : undefined;
});

export function decimal(min: number, max: number): Setting<number> {
  return converted(`a number from ${min} to ${max}`, (written) => {
    const value = Number(written);
    return value >= min && value <= max ? value : undefined;
  });
}

export function integer(min: number, max: number): Setting<number> {
  return converted(`a whole number from ${min} to ${max}`, (written) => {
    const value = Number(written);
    return Number.isInteger(value) && value >= min && value <= max ? value : undefined;
  });
}

/** A duration, given as seconds or as text such as `10m`. The default top is what a timer takes. */
export function seconds(min = 0, max = 2_000_000): Setting<number> {
  return converted(`a duration from ${min} to ${max} seconds, such as 30 or 10m`, (written) => {
    const value = parseDuration(written);
    return value !== undefined && value >= min && value <= max ? value : undefined;
  });
}

export const bytes: Setting<number> = converted("a size such as 500MB or 2GB", (written) => {
  const match = /^(\d+(?:\.\d+)?)\s*([kmgt]?)(?:i?b)?$/i.exec(written);
  if (!match) return undefined;
  const power = ["", "k", "m", "g", "t"].indexOf((match[2] ?? "").toLowerCase());
  return Math.round(Number(match[1]) * 1024 ** power);
});

export function url(...schemes: string[]): Setting<string> {
  return converted(
    `a URL that starts with ${schemes.map((s) => `${s}://`).join(" or ")}`,
    (written) =>
      schemes.some((scheme) => written.startsWith(`${scheme}://`)) ? written : undefined,
  );
}

export function json<T>(shape: z.ZodType<T>): Setting<T> {
  return z
    .string()
    .transform((written, context): unknown => {
      try {
        return parseJson(written, "the value");
      } catch (error) {
        context.addIssue(messageOf(error));
        return z.NEVER;
      }
    })
    .pipe(shape);
}

/** A JSON list, or entries with commas between them. */
export function list<T>(entry: Setting<T>): Setting<T[]> {
  return z
    .string()
    .transform((written) =>
      written.startsWith("[") ? written : JSON.stringify(written.split(/\s*,\s*/).filter(Boolean)),
    )
    .pipe(json(z.array(entry)));
}

/** An audiospec. Its fields are checked once the plugins have added their kinds. */
export const audiospec = json(z.record(z.string(), z.json(), "should be a JSON object"));
