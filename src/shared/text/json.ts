import JSON5 from "json5";
import { messageOf, UserError } from "../errors.js";

export type Json = string | number | boolean | null | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * Reads JSON as people type it: single quotes, comments and trailing commas are accepted.
 * `name` says in the error where the text came from.
 */
export function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // JSON5 is slower, but it takes more and reports the line and column.
  }
  if (text.trim() === "") throw new UserError(`${name} is empty; it should hold JSON`);
  try {
    return JSON5.parse(text);
  } catch (error) {
    const cause = messageOf(error).replace(
      /^JSON5: (.*) at (\d+):(\d+)$/,
      "$1 at line $2, column $3",
    );
    throw new UserError(`${name} is not valid JSON: ${cause}`);
  }
}
