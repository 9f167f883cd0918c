import { setTimeout as delay } from "node:timers/promises";
import { inspect } from "node:util";

export interface WaitOptions {
  /** What is awaited, for the failure message. The default is the condition's source. */
  what?: string;
  /** Default 20 s. */
  timeoutMs?: number;
  /** Default 25 ms. */
  everyMs?: number;
  /** More to show on failure, such as a log. */
  explain?: () => unknown;
}

type Truthy<T> = Exclude<T, false | 0 | "" | null | undefined>;

/** Polls until `condition` gives something truthy, and returns that. A throw counts as "not yet". */
export async function waitFor<T>(
  condition: () => T | Promise<T>,
  options: WaitOptions | string = {},
): Promise<Truthy<T>> {
  const given = typeof options === "string" ? { what: options } : options;
  const { what = String(condition), timeoutMs = 20_000, everyMs = 25, explain } = given;
  const failure = new Error();
  const deadline = performance.now() + timeoutMs;
  let last: string;
  do {
    try {
      const value = await condition();
      if (value) return value as Truthy<T>;
      last = `gave ${inspect(value)}`;
    } catch (error) {
      last = `threw ${error instanceof Error ? error.message : inspect(error)}`;
    }
    await delay(everyMs);
  } while (performance.now() < deadline);
  const more = await explain?.();
  const shown =
    more === undefined ? "" : `\n${typeof more === "string" ? more : inspect(more, { depth: 5 })}`;
  failure.message = `waited ${timeoutMs / 1000} s for ${what}; it last ${last}${shown}`;
  failure.stack = failure.stack?.replace(/^Error/, () => `Error: ${failure.message}`);
  throw failure;
}
