// The roles in one process share its event loop. For a moment around each ring the player has it
// to itself, and other work waits where it calls `giveWay`.
import { MAX_TIMER_MS, pause } from "./clock.js";

/** Long enough for work that has begun, such as an API request, to end before the ring. */
const BEFORE_MS = 50;
const AFTER_MS = 25;
/** However closely rings follow each other, the other roles get this long in between. */
const LEAST_GAP_MS = 150;

/** On the monotonic clock. */
let reserved = { fromMs: Number.NEGATIVE_INFINITY, untilMs: Number.NEGATIVE_INFINITY };
let lastUntilMs = Number.NEGATIVE_INFINITY;

/** `over` settles when the player no longer has the right of way. */
type Listener = (over: Promise<void>) => void;

const listeners = new Set<Listener>();
let announcing: NodeJS.Timeout | undefined;

function announce(): void {
  const over = pause(Math.max(0, reserved.untilMs - performance.now()));
  for (const listener of listeners) listener(over);
}

/** For work that cannot call `giveWay`. Returns a function that ends the subscription. */
export function onRightOfWay(listener: Listener): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Says that the player's next instant to keep is `inMs` from now. It replaces what was said before. */
export function takeRightOfWay(inMs: number): void {
  const nowMs = performance.now();
  if (reserved.fromMs <= nowMs) lastUntilMs = reserved.untilMs;
  if (nowMs < lastUntilMs) return;
  const fromMs = Math.max(nowMs + inMs - BEFORE_MS, lastUntilMs + LEAST_GAP_MS);
  reserved = { fromMs, untilMs: nowMs + inMs + AFTER_MS };
  clearTimeout(announcing);
  if (fromMs < Math.min(reserved.untilMs, nowMs + MAX_TIMER_MS))
    announcing = setTimeout(announce, Math.max(0, fromMs - nowMs)).unref();
}

/** Waits while the player has the right of way, which is never for more than 75 ms. */
export async function giveWay(): Promise<void> {
  const nowMs = performance.now();
  if (nowMs >= reserved.fromMs && nowMs < reserved.untilMs) await pause(reserved.untilMs - nowMs);
}
