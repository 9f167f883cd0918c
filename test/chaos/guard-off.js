// Loaded with `node --import`, to show that the judge can fail. A player that takes over no longer
// settles an intent by looking at MPD's queue: it takes every unrecorded event on again.
import { register } from "node:module";
import { isMainThread } from "node:worker_threads";

const FORGETFUL = `async function reunite({ ledger }) {
  for (const event of ledger.events) if (event.queuedAtMs === undefined) ledger.withdraw(event);
}`;

export async function load(url, context, next) {
  const loaded = await next(url, context);
  if (!url.includes("/dist/chunks/player-")) return loaded;
  const source = String(loaded.source).replace(
    "async function reunite(",
    `${FORGETFUL}\nasync function unused(`,
  );
  return { ...loaded, source };
}

if (isMainThread) register(import.meta.url);
