import type { NextRing } from "../kinds/kinds.js";

/** The rings after `afterMs` and no later than `untilMs`, in order. */
export function* ringsBetween(
  nextRing: NextRing,
  afterMs: number,
  untilMs = Number.POSITIVE_INFINITY,
): Generator<number> {
  for (let ring = nextRing(afterMs); ring !== undefined && ring <= untilMs; ring = nextRing(ring)) {
    yield ring;
  }
}

/** The first `count` rings after `afterMs`, or fewer if the alarm runs out. */
export function nextRings(nextRing: NextRing, afterMs: number, count: number): number[] {
  const rings: number[] = [];
  if (count < 1) return rings;
  for (const ring of ringsBetween(nextRing, afterMs)) {
    if (rings.push(ring) >= count) break;
  }
  return rings;
}
