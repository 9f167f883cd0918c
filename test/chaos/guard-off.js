// Loaded with `node --import`, to show that the judge can fail. A player that takes over no longer
// settles an intent by looking at MPD's queue: it takes every unrecorded event on again.
import { register } from "node:module";
import { isMainThread } from "node:worker_threads";

const FORGETFUL = `export async function reunite({ ledger }) {
  for (const event of ledger.events) if (event.queuedAtMs === undefined) ledger.withdraw(event);
}`;

export function load(url, context, next) {
  if (!url.endsWith("/player/reunite.js")) return next(url, context);
  return { format: "module", source: FORGETFUL, shortCircuit: true };
}

if (isMainThread) register(import.meta.url);
