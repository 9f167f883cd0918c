import { setTimeout as delay } from "node:timers/promises";

/** The station's wall clock, in epoch milliseconds. It can step in either direction. */
export interface Clock {
  now(): number;
}

export const systemClock: Clock = { now: () => Date.now() };

/** A timer may fire this much before its time. */
const EARLY_TIMER_MS = 2;

/** Waits, and returns early without an error if `signal` aborts. */
export async function pause(ms: number, signal?: AbortSignal): Promise<void> {
  await delay(ms, undefined, { signal }).catch(() => {});
}

/**
 * The wait for work that is done every `periodMs`. All such work falls on one beat, because waking
 * the process costs more than most of it does.
 */
export function untilBeat(periodMs: number): number {
  return periodMs - ((performance.now() + EARLY_TIMER_MS) % periodMs) + EARLY_TIMER_MS;
}

/** The longest that a timer can wait. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

/** The result of `work`, or undefined if it takes longer than `ms`. The work itself goes on. */
export async function untilDeadline<T>(work: Promise<T>, ms: number): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), Math.min(Math.max(0, ms), MAX_TIMER_MS));
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Fails with `what` in the message if `work` takes longer than `ms`. The work itself goes on. */
export async function within<T>(ms: number, what: string, work: Promise<T>): Promise<T> {
  const done = await untilDeadline(
    work.then((result) => ({ result })),
    ms,
  );
  if (!done) throw new Error(`${what} gave no answer in ${ms / 1000} s`);
  return done.result;
}
