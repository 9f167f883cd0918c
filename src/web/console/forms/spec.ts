import type { Spec } from "../api/types.js";

export function isSpec(value: unknown): value is Spec {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isBlank(value: unknown): boolean {
  return (
    value === undefined ||
    value === null ||
    value === "" ||
    (Array.isArray(value) && value.length === 0)
  );
}

/** A field that is made blank is left out. All the others stay, known or not. */
export function withFields(spec: Spec, changes: Spec): Spec {
  const entries = Object.entries({ ...spec, ...changes });
  // No filters at all is not the same as the station's filters.
  const isLeftOut = (name: string, value: unknown): boolean =>
    name in changes && (name === "filters" ? value === undefined : isBlank(value));
  return Object.fromEntries(entries.filter(([name, value]) => !isLeftOut(name, value)));
}

/** The PATCH that turns `stored` into `edited`. */
export function patchBetween(stored: Spec, edited: Spec): Spec {
  return { ...Object.fromEntries(Object.keys(stored).map((name) => [name, null])), ...edited };
}

/** A record without what the API adds to its spec. */
export function writtenPart({ id, version, problem, next_ring, ...spec }: Spec): Spec {
  return spec;
}

export function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** A list, or text with one entry a line. */
export function linesOf(written: unknown): string[] {
  const lines = [written ?? []].flat().flatMap((text) => String(text).split(/[\r\n]+/));
  return lines.map((line) => line.trim()).filter(Boolean);
}
