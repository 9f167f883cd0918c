import type { Prisma } from "../database/generated/client.js";
import type { OccurrenceState } from "../database/generated/enums.js";
import type { Rules } from "../kinds/timespec.js";

/** The states in which an occurrence has not entered MPD, and still may. */
export const OPEN_STATES: OccurrenceState[] = ["planned", "preparing", "ready"];

/** An event this late is overdue, and gives way to a later ring of its alarm. */
export const OVERDUE_MS = 5000;

export const SUPERSEDED = "it was overdue, and a later ring of the same alarm took its place";

export const NO_SCHEDULER = "no scheduler was running within its grace";
export const NO_PLAYER = "no player took it within its grace";

/** Whether the reason is that of a miss which no player saw, and so none has announced. */
export function isUnattended(reason: string | null): boolean {
  return [NO_SCHEDULER, NO_PLAYER].some((cause) => reason?.startsWith(cause));
}

/** Timers are never exact, so even a grace of nothing allows this much. */
const MIN_GRACE_MS = 1000;

/** The last instant at which the event may be enqueued. */
export function deadlineMs(ringAtMs: number, rules: Rules): number {
  return ringAtMs + Math.max(rules.grace * 1000, MIN_GRACE_MS);
}

export function rulesOf(occurrence: { rules: Prisma.JsonValue }): Rules {
  return occurrence.rules as Rules;
}

/** What to call an occurrence in logs, alerts and job names. */
export function nameOf({ nick, alarmId }: { nick: string | null; alarmId: number | null }): string {
  return nick ?? (alarmId === null ? "audio played on request" : `alarm ${alarmId}`);
}

const MAX_REASON_LENGTH = 2000;

/** Several causes as one reason; null if there are none. */
export function joinReasons(causes: readonly (string | null | undefined)[]): string | null {
  const reason = [...new Set(causes.filter(Boolean))].join("; ");
  return reason.slice(0, MAX_REASON_LENGTH).replace(/[\0\p{Surrogate}]/gu, "") || null;
}
