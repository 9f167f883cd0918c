import pLimit, { type LimitFunction } from "p-limit";

const origins = new Map<string, { limit: LimitFunction; users: number }>();

/**
 * Waits until this process has fewer than `most` connections to the origin. The slot is held until
 * `signal` aborts, which also ends the wait.
 */
export function holdOriginSlot(origin: string, most: number, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  const slots = origins.get(origin) ?? { limit: pLimit(most), users: 0 };
  origins.set(origin, slots);
  slots.users++;
  const over = new Promise((resolve) => signal.addEventListener("abort", resolve, { once: true }));
  return new Promise((resolve, reject) => {
    void over.then(() => {
      if (--slots.users === 0) origins.delete(origin);
      reject(signal.reason);
    });
    void slots.limit(() => {
      resolve();
      return over;
    });
  });
}
