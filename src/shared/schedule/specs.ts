// A stored spec is what the user wrote. These functions shape one before it is validated.
import { NotFound, OutdatedVersion } from "../errors.js";
import { invalid } from "../kinds/validate.js";
import { isJsonObject, type JsonObject } from "../text/json.js";

/** What answers add to a spec. They are dropped on the way in, so an answer can be sent back. */
const DERIVED_FIELDS = ["id", "version", "problem", "next_ring"];

export function writtenSpec(input: unknown): JsonObject {
  if (!isJsonObject(input)) throw invalid("", "should be a JSON object");
  return Object.fromEntries(Object.entries(input).filter(([key]) => !DERIVED_FIELDS.includes(key)));
}

/** Each field of the patch replaces the stored one whole, and null removes it. */
export function patchedSpec(stored: unknown, patch: unknown): JsonObject {
  const merged = { ...(isJsonObject(stored) ? stored : {}), ...writtenSpec(patch) };
  return Object.fromEntries(Object.entries(merged).filter(([, value]) => value !== null));
}

/** Returns the record, if it exists and is at `expectedVersion` where one is given. */
export function currentRecord<Row extends { version: number }>(
  name: string,
  row: Row | null,
  expectedVersion?: number,
): Row {
  if (!row) throw new NotFound(`there is no ${name}`);
  if (expectedVersion !== undefined && row.version !== expectedVersion) {
    throw new OutdatedVersion(
      `${name} has changed: it is at version ${row.version}, not ${expectedVersion}; read it again`,
    );
  }
  return row;
}
