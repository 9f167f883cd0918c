import type { Item } from "../../../shared/items/item.js";
import type { Rules } from "../../../shared/kinds/timespec.js";
import { deadlineMs, OVERDUE_MS, SUPERSEDED } from "../../../shared/schedule/occurrences.js";
import { formatDuration } from "../../../shared/timegen/duration.js";

export const EVENTS_PAUSED = "events are paused";

/** Storing the intent this early keeps the database out of the last moments before the ring. */
const INTENT_LEAD_MS = 700;

/** An occurrence that has not entered MPD. */
export interface OpenOccurrence {
  id: number;
  revision: number;
  alarmId: number | null;
  nick: string | null;
  ringAtMs: number;
  /** The following ring of the same alarm, if it is planned. */
  laterRingAtMs: number | null;
  rules: Rules;
  /** Whether all its actions are prepared. */
  ready: boolean;
  /** Whether a worker has more to do on it. */
  pending: boolean;
  items: Item[];
  problems: string[];
}

export interface Circumstances {
  nowMs: number;
  eventsEnabled: boolean;
  fadeSeconds: number;
  /** What keeps the player from enqueuing, if anything. */
  obstacle: string | undefined;
  /** Since when nothing has, and what did before. */
  ableSinceMs: number;
  lastObstacle: string;
}

export type FinalState = "filtered" | "missed" | "failed" | "cancelled";

export type Admission =
  | { verdict: "admit" }
  | { verdict: "wait"; untilMs: number }
  | { verdict: "end"; state: FinalState; reason: string | undefined };

function causeOfMiss(occurrence: OpenOccurrence, now: Circumstances): string {
  if (now.obstacle) return now.obstacle;
  if (!occurrence.ready && now.ableSinceMs < deadlineMs(occurrence.ringAtMs, occurrence.rules)) {
    return "its audio was not ready";
  }
  return now.ableSinceMs > occurrence.ringAtMs
    ? now.lastObstacle
    : "it reached the player too late";
}

function endOf(occurrence: OpenOccurrence, now: Circumstances): Admission | undefined {
  const { ringAtMs, laterRingAtMs, rules, items, problems } = occurrence;
  const end = (state: FinalState, reason?: string): Admission => ({
    verdict: "end",
    state,
    reason,
  });
  if (!now.eventsEnabled && occurrence.alarmId !== null) return end("filtered", EVENTS_PAUSED);
  if (items.length === 0 && !occurrence.pending) {
    return end("failed", problems.length === 0 ? "the alarm has no actions" : undefined);
  }
  if (now.nowMs > deadlineMs(ringAtMs, rules)) {
    const grace = formatDuration(rules.grace);
    return end("missed", `its grace of ${grace} ran out: ${causeOfMiss(occurrence, now)}`);
  }
  const overdue = now.nowMs - ringAtMs > OVERDUE_MS || (laterRingAtMs ?? 0) <= now.ableSinceMs;
  if (laterRingAtMs !== null && laterRingAtMs <= now.nowMs && overdue)
    return end("missed", SUPERSEDED);
  return undefined;
}

/** Decides whether the player takes an occurrence on, waits, or gives it up. */
export function admit(occurrence: OpenOccurrence, now: Circumstances): Admission {
  const { ringAtMs, rules } = occurrence;
  const fadeMs = rules.timing === "next" ? 0 : now.fadeSeconds * 1000;
  const fromMs = ringAtMs - INTENT_LEAD_MS - fadeMs;
  if (now.nowMs < fromMs) return { verdict: "wait", untilMs: fromMs };
  const end = now.nowMs >= ringAtMs ? endOf(occurrence, now) : undefined;
  if (end) return end;

  // Rather than miss the whole event for one slow action, the others air at the last moment.
  const lastCallMs = deadlineMs(ringAtMs, rules) - INTENT_LEAD_MS;
  const hasAudio = occurrence.ready || (occurrence.items.length > 0 && now.nowMs >= lastCallMs);
  const allowed = now.eventsEnabled || occurrence.alarmId === null;
  if (hasAudio && allowed && !now.obstacle) return { verdict: "admit" };
  const moments = [ringAtMs, lastCallMs, deadlineMs(ringAtMs, rules) + 1];
  return { verdict: "wait", untilMs: Math.min(...moments.filter((atMs) => atMs > now.nowMs)) };
}
