import { messageOf } from "./errors.js";
import type { Log } from "./log.js";
import { giveWay } from "./right-of-way.js";
import { Waker } from "./waker.js";

const RETRY_MS = 500;

export interface Repeating {
  /** Has the work run again now, or as soon as the present run is over. */
  wake(): void;
  stop(): Promise<void>;
}

/**
 * Runs `work` again and again; it returns how many milliseconds to wait. After a failure it is
 * retried soon, and a run of failures is logged once.
 */
export function repeat(what: string, log: Log, work: () => Promise<number>): Repeating {
  const waker = new Waker();
  let stopped = false;
  const loop = async (): Promise<void> => {
    let failing = false;
    while (!stopped) {
      let waitMs = RETRY_MS;
      await giveWay();
      try {
        waitMs = await work();
        if (failing) log.info(`can ${what} again`);
        failing = false;
      } catch (error) {
        if (!failing && !stopped) log.warn(`cannot ${what}, and retrying: ${messageOf(error)}`);
        failing = true;
      }
      await waker.sleep(waitMs);
    }
  };
  // The caller gets to finish setting itself up before the first run.
  const running = Promise.resolve().then(loop);
  return {
    wake: waker.wake,
    stop() {
      stopped = true;
      waker.wake();
      return running;
    },
  };
}
