import type { z } from "zod";
import { InvalidInput } from "../errors.js";

const MAX_DEPTH = 32;
const MAX_REPORTED_PROBLEMS = 20;
const TYPE_NAMES: Record<string, string> = {
  string: "text",
  array: "a list",
  object: "an object",
  record: "an object",
  boolean: "true or false",
  number: "a number",
};

function plainMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_value") return `should be one of: ${issue.values.join(", ")}`;
  if (issue.code !== "invalid_type") return undefined;
  if (issue.input === undefined) return "is required";
  return `should be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
}

/** Parses `input`, or throws an error that names each field at fault. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
): z.output<Schema> {
  const result = schema.safeParse(input, { error: plainMessage });
  if (result.success) return result.data;
  throw new InvalidInput(
    result.error.issues
      .slice(0, MAX_REPORTED_PROBLEMS)
      .map(({ path, message }) => ({ field: path.join("."), message })),
  );
}

export function invalid(field: string, message: string): InvalidInput {
  return new InvalidInput([{ field, message }]);
}

/** Runs `parse` on a part of the input, naming its problems from the whole. */
export function atField<T>(field: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof InvalidInput ? error.under(field) : error;
  }
}

/** Refuses what PostgreSQL cannot store as JSON, and nesting that could overflow the stack. */
export function checkStorable(value: unknown, path: string[] = []): void {
  if (typeof value === "string" && /[\0\p{Surrogate}]/u.test(value)) {
    throw invalid(path.join("."), "holds a NUL or half of a Unicode character");
  }
  if (typeof value !== "object" || value === null) return;
  if (path.length >= MAX_DEPTH) {
    throw invalid(path[0] ?? "", `is nested more than ${MAX_DEPTH} levels deep`);
  }
  for (const [key, entry] of Object.entries(value)) {
    checkStorable(key, path);
    checkStorable(entry, [...path, key]);
  }
}
