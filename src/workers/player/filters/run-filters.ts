import { createContext, Script } from "node:vm";
import { within } from "../../../shared/clock.js";
import { messageOf } from "../../../shared/errors.js";
import { totalSeconds } from "../../../shared/items/item.js";
import { drop, type FilterInput, pass, type Verdict } from "../../../shared/kinds/kinds.js";
import { type FilterUse, parseFilter } from "../../../shared/kinds/timespec.js";
import type { Store } from "../../../shared/station/station.js";
import { mayCut } from "../decisions/placement.js";
import type { LiveEvent } from "../entry.js";
import { remainingSeconds, type View } from "../view.js";
import { builtInFilters } from "./built-in-filters.js";

const FILTER_TIMEOUT_MS = 1000;
const caller = new Script("call()");
let callerContext: { call?: () => unknown } | undefined;

/** Only a script's timeout can end a function that never returns. */
function interruptibly<T>(call: () => T): T {
  callerContext ??= createContext({});
  callerContext.call = call;
  return caller.runInContext(callerContext, { timeout: FILTER_TIMEOUT_MS });
}

/** An event that will cut in waits no longer than until then. */
function waitSeconds(event: LiveEvent, view: View): number | undefined {
  const remaining = remainingSeconds(view);
  if (remaining === undefined || event.cutAtMs === undefined) return remaining;
  if (!mayCut(event, view.current?.entry)) return remaining;
  return Math.min(remaining, Math.max(0, event.cutAtMs - view.nowMs) / 1000);
}

async function runOne({ registry }: Store, use: FilterUse, input: FilterInput): Promise<Verdict> {
  const { filter, options } = parseFilter(registry, use);
  const check = (): Verdict | Promise<Verdict> => filter.check(input, options);
  const isBuiltIn = builtInFilters.includes(filter);
  const answer = isBuiltIn ? check() : interruptibly(check);
  const verdict = await within(FILTER_TIMEOUT_MS, "it", Promise.resolve(answer));
  return verdict.pass === false ? drop(`${filter.name}: ${verdict.reason}`) : pass();
}

/** Runs an event's filters in series. One that throws or hangs is logged and skipped. */
export async function runFilters(store: Store, event: LiveEvent, view: View): Promise<Verdict> {
  const { settings, log } = store;
  const { nick, ringAtMs, items, rules } = event;
  const input: FilterInput = {
    event: {
      nick,
      ringAtMs,
      items,
      priority: rules.priority,
      durationSeconds: totalSeconds(items),
    },
    remainingSeconds: waitSeconds(event, view),
    nowMs: view.nowMs,
    settings,
  };
  // Someone who asks for audio now has decided already.
  for (const use of rules.filters ?? (event.alarmId === null ? [] : settings.EVENT_FILTERS)) {
    try {
      const verdict = await runOne(store, use, input);
      if (!verdict.pass) return verdict;
    } catch (error) {
      const name = typeof use === "string" ? use : use.kind;
      log.error(
        { occurrence: event.occurrenceId },
        `the filter ${name} was skipped: ${messageOf(error)}`,
      );
    }
  }
  return pass();
}
