// Keeps an alarm's derived columns and its occurrences in step with its spec. Callers hold the
// locks on the alarms' rows, which is what keeps an edit and a scheduler pass apart.
import type { Queryable } from "../database/database.js";
import { messageOf } from "../errors.js";
import { parseTimespec, type Timespec } from "../kinds/timespec.js";
import { publish } from "../station/notices.js";
import type { Store } from "../station/station.js";
import { type ActionPlan, loadActionPlans } from "./action-plans.js";
import { planRings } from "./plan-rings.js";
import { type NewOccurrence, storeOccurrences } from "./store-occurrences.js";

export interface AlarmRow {
  id: number;
  spec: unknown;
  nextRingAt: Date | null;
}

type Parsed = AlarmRow & ({ timespec: Timespec; actions: ActionPlan[] } | { problem: string });

/** How far beyond their lead rings are planned. An alarm is looked at again when half is left. */
function horizonMs({ settings }: Store): number {
  return Math.max(60, 2 * settings.EVENT_TICK_SECS) * 1000;
}

function longestLeadMs(actions: ActionPlan[]): number {
  return Math.max(0, ...actions.map(({ leadMs }) => leadMs));
}

async function parseAlarms(store: Store, tx: Queryable, alarms: AlarmRow[]): Promise<Parsed[]> {
  const parsed = alarms.map(({ id, spec, nextRingAt }): Parsed => {
    const alarm = { id, spec, nextRingAt };
    try {
      return {
        ...alarm,
        timespec: parseTimespec(store.registry, store.zone, alarm.spec),
        actions: [],
      };
    } catch (error) {
      return { ...alarm, problem: messageOf(error) };
    }
  });
  const valid = parsed.filter((alarm) => "timespec" in alarm);
  const planOf = await loadActionPlans(
    store,
    tx,
    valid.flatMap(({ timespec }) => timespec.actionIds),
  );
  for (const alarm of valid) alarm.actions = alarm.timespec.actionIds.map(planOf);
  return parsed;
}

/** Stores the derived columns. `nextRingOf` may throw, since it can run a plugin's code. */
async function storeColumns(
  store: Store,
  tx: Queryable,
  alarms: Parsed[],
  nextRingOf: (alarm: Extract<Parsed, { timespec: Timespec }>) => number | undefined,
): Promise<void> {
  const rows = alarms.map((alarm) => {
    if ("problem" in alarm) return { id: alarm.id, problem: alarm.problem };
    const { enabled, actionIds, rules } = alarm.timespec;
    const columns = { id: alarm.id, action_ids: actionIds, cuts_in: rules.timing !== "next" };
    try {
      const ringMs = enabled ? nextRingOf(alarm) : undefined;
      if (ringMs === undefined) return columns;
      const planMs = ringMs - longestLeadMs(alarm.actions) - horizonMs(store) / 2;
      return { ...columns, next_ring_at: new Date(ringMs), plan_at: new Date(planMs) };
    } catch (error) {
      return { ...columns, problem: `its rings cannot be worked out: ${messageOf(error)}` };
    }
  });
  await tx.$executeRaw`
    UPDATE alarms SET problem = r.problem, action_ids = coalesce(r.action_ids, alarms.action_ids, '{}'),
      cuts_in = coalesce(r.cuts_in, false), next_ring_at = r.next_ring_at, plan_at = r.plan_at
    FROM jsonb_to_recordset(${JSON.stringify(rows)}::jsonb) AS r(id int, problem text,
      action_ids int[], cuts_in boolean, next_ring_at timestamptz, plan_at timestamptz)
    WHERE alarms.id = r.id AND alarms.id = ANY(${alarms.map(({ id }) => id)}::int[])`;
}

/** Stores the occurrences of the alarms' rings: those within the horizon, or only the overdue. */
export async function planAlarms(
  store: Store,
  tx: Queryable,
  alarms: AlarmRow[],
  reach: "horizon" | "now",
): Promise<void> {
  if (alarms.length === 0) return;
  const parsed = await parseAlarms(store, tx, alarms);
  const nowMs = store.clock.now();
  const occurrences: NewOccurrence[] = [];
  await storeColumns(store, tx, parsed, ({ id, timespec, actions, nextRingAt }) => {
    const untilMs = reach === "now" ? nowMs : nowMs + longestLeadMs(actions) + horizonMs(store);
    const { rings, nextRingMs } = planRings(timespec, nextRingAt?.getTime(), untilMs, nowMs);
    const { nick, rules } = timespec;
    occurrences.push(...rings.map((ring) => ({ ...ring, alarmId: id, nick, rules, actions })));
    return nextRingMs;
  });
  await storeOccurrences(tx, occurrences);
}

/** Locks alarms for a change, after recording the rings that passed while no scheduler ran. */
export async function lockAlarms(store: Store, tx: Queryable, ids: number[]): Promise<AlarmRow[]> {
  const alarms = await tx.$queryRaw<AlarmRow[]>`
    SELECT id, spec, next_ring_at AS "nextRingAt" FROM alarms
    WHERE id = ANY(${ids}::int[]) ORDER BY id FOR UPDATE`;
  const overdue = alarms.filter(({ nextRingAt }) => nextRingAt && +nextRingAt <= store.clock.now());
  await planAlarms(store, tx, overdue, "now");
  return alarms;
}

/** Cancels the occurrences that have not entered MPD: all of them, or those after `afterMs`. */
export async function cancelOccurrences(
  tx: Queryable,
  alarmIds: number[],
  reason: string,
  afterMs = 0,
): Promise<void> {
  await tx.$executeRaw`
    UPDATE occurrences SET state = 'cancelled', reason = ${reason}
    WHERE state IN ('planned', 'preparing', 'ready') AND alarm_id = ANY(${alarmIds}::int[])
      AND at > ${new Date(afterMs)}`;
}

/**
 * Makes the alarms' present specs count from now on. What was planned for later is cancelled with
 * `reason`, and the scheduler plans again the rings that still stand.
 */
export async function replanAlarms(
  store: Store,
  tx: Queryable,
  alarms: Pick<AlarmRow, "id" | "spec">[],
  reason: string,
  nowMs = store.clock.now(),
): Promise<void> {
  if (alarms.length === 0) return;
  const parsed = await parseAlarms(
    store,
    tx,
    alarms.map((alarm) => ({ ...alarm, nextRingAt: null })),
  );
  await cancelOccurrences(
    tx,
    alarms.map(({ id }) => id),
    reason,
    nowMs,
  );
  await storeColumns(store, tx, parsed, ({ timespec }) => timespec.nextRing(nowMs));
  await publish(tx, { type: "schedule" });
}
