import type { Problem } from "../../shared/kinds/audio-context.js";

const FIRST_BACKOFF_MS = 500;
const MAX_BACKOFF_MS = 30_000;
/** Trouble at the station is cheap to look at again, and should be caught as soon as it ends. */
const LOCAL_BACKOFF_MS = 2000;
/** It gets a last try this long before the grace ends, whatever the back-off. */
const LAST_TRY_MS = 750;
/** Rounds that are tried even when the ring has passed, if the event has nothing else to air. */
const ROUNDS_PAST_THE_RING = 4;
/** Quick retries for which the event's other actions are held back. */
const ROUNDS_WAITED_FOR = 2;

export interface Round {
  /** Counts from 0. */
  round: number;
  problems: readonly Problem[];
  startedAtMs: number;
  nowMs: number;
  ringAtMs: number;
  deadlineMs: number;
  /** When a download is checked for the last time; undefined for local audio. */
  lastCheckAtMs: number | undefined;
}

export interface NextRound {
  dueAtMs: number | undefined;
  /** Whether the event may air with what is in hand, without waiting for that round. */
  done: boolean;
}

/** Decides whether a preparation runs again: to retry, or to check a download before the ring. */
export function nextRound(last: Round): NextRound {
  const { round, nowMs, ringAtMs, lastCheckAtMs } = last;
  const checkIsOwed =
    lastCheckAtMs !== undefined && lastCheckAtMs > last.startedAtMs && nowMs < ringAtMs;
  const checkAtMs = checkIsOwed ? Math.max(lastCheckAtMs, nowMs) : undefined;
  const retryable = last.problems.filter(({ retryAfterMs }) => retryAfterMs !== undefined);
  if (retryable.length === 0) return { dueAtMs: checkAtMs, done: true };

  const local = retryable.some(({ untilGrace }) => untilGrace);
  const backoffMs = Math.min(
    FIRST_BACKOFF_MS * 2 ** round,
    local ? LOCAL_BACKOFF_MS : MAX_BACKOFF_MS,
  );
  const lastTryMs = last.deadlineMs - LAST_TRY_MS;
  const sooner = [checkAtMs ?? [], local && nowMs < lastTryMs ? lastTryMs : []].flat();
  const dueAtMs = Math.max(
    Math.min(nowMs + backoffMs, ...sooner),
    ...retryable.map(({ retryAfterMs = 0 }) => nowMs + retryAfterMs),
  );
  const goesOn = local || round < ROUNDS_PAST_THE_RING;
  if (dueAtMs > (goesOn ? last.deadlineMs : ringAtMs)) return { dueAtMs: undefined, done: true };
  const quick = dueAtMs - nowMs <= backoffMs && nowMs < ringAtMs + backoffMs * 4;
  return { dueAtMs, done: !(quick && round < ROUNDS_WAITED_FOR) };
}
