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

/** Fails with `what` in the message if `work` takes longer than `ms`. The work itself goes on. */
export async function within<T>(ms: number, what: string, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`${what} gave no answer in ${ms / 1000} s`)), ms);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}
