// How an action is to be prepared: on which queue, and how long before the ring.
import type { Queryable } from "../database/database.js";
import type { Action } from "../database/generated/client.js";
import { messageOf } from "../errors.js";
import { downloads, parseAudiospec, withFallbacks } from "../kinds/audiospec.js";
import type { Store } from "../station/station.js";
import type { JsonObject } from "../text/json.js";

const DOWNLOAD_LEAD_SECONDS = 600;
const MAX_DOWNLOAD_LEAD_SECONDS = 6 * 3600;
const SLOW_FETCH_MARGIN = 3;

export interface ActionPlan {
  actionId: number | null;
  leadMs: number;
  /** The action's own spec, then each fallback's. Empty when it cannot be used. */
  steps: { spec: JsonObject; queue: "audiogen" | "download" }[];
  problem?: string;
}

export function downloadLeadSeconds(fetchSeconds: number | null): number {
  const wanted = Math.max(DOWNLOAD_LEAD_SECONDS, (fetchSeconds ?? 0) * SLOW_FETCH_MARGIN);
  return Math.min(wanted, MAX_DOWNLOAD_LEAD_SECONDS);
}

/** Throws if the spec is not valid. */
export function planAction(
  { registry, settings }: Pick<Store, "registry" | "settings">,
  action: { id: number | null; spec: unknown; fetchSeconds: number | null },
): ActionPlan {
  const parsed = parseAudiospec(registry, action.spec);
  const defaultLead = downloads(parsed) ? downloadLeadSeconds(action.fetchSeconds) : 0;
  let rest = action.spec as JsonObject;
  const steps = withFallbacks(parsed).map((step): ActionPlan["steps"][number] => {
    const { fallback, ...spec } = rest;
    rest = fallback as JsonObject;
    return { spec, queue: downloads(step) ? "download" : "audiogen" };
  });
  const leadSeconds = parsed.leadSeconds ?? Math.max(defaultLead, settings.CACHING_TIME);
  return { actionId: action.id, leadMs: leadSeconds * 1000, steps };
}

function planOrExplain(store: Store, actionId: number, action: Action | undefined): ActionPlan {
  const unusable = (problem: string): ActionPlan => ({ actionId, leadMs: 0, steps: [], problem });
  if (!action) return unusable(`action ${actionId} no longer exists, and was skipped`);
  try {
    return planAction(store, action);
  } catch (error) {
    return unusable(`action ${actionId} cannot be used: ${messageOf(error)}`);
  }
}

/** Reads the actions in one query, and returns a function that gives the plan of any of them. */
export async function loadActionPlans(
  store: Store,
  db: Queryable,
  actionIds: Iterable<number>,
): Promise<(actionId: number) => ActionPlan> {
  const rows = await db.$queryRaw<Action[]>`
    SELECT id, spec, fetch_seconds AS "fetchSeconds" FROM actions
    WHERE id = ANY(${[...new Set(actionIds)]}::int[])`;
  const plans = new Map(rows.map((row) => [row.id, planOrExplain(store, row.id, row)]));
  return (actionId) => plans.get(actionId) ?? planOrExplain(store, actionId, undefined);
}
