import type { Queryable } from "../database/database.js";
import type { Rules } from "../kinds/timespec.js";
import type { JsonObject } from "../text/json.js";
import type { ActionPlan } from "./action-plans.js";
import type { PlannedRing } from "./plan-rings.js";

export interface NewOccurrence extends PlannedRing {
  alarmId: number | null;
  nick: string | undefined;
  rules: Rules;
  actions: ActionPlan[];
}

/** Keys are as the columns are named. */
interface NewPreparation {
  action_id: number | null;
  spec: JsonObject;
  queue: string;
  fallback: boolean;
  done: boolean;
  due_at: Date | null;
  problems: string[];
}

function preparationsOf(
  { actionId, leadMs, steps, problem }: ActionPlan,
  atMs: number,
): NewPreparation[] {
  const own = { action_id: actionId, fallback: false, done: false, due_at: null, problems: [] };
  if (problem) return [{ ...own, spec: {}, queue: "audiogen", done: true, problems: [problem] }];
  return steps.map((step, level) => ({
    ...own,
    ...step,
    fallback: level > 0,
    due_at: level === 0 ? new Date(atMs - leadMs) : null,
  }));
}

/**
 * Stores occurrences with their preparations, and returns the ids of those stored. A ring that has
 * an occurrence already is left alone, unless an edit cancelled it: that one gets the new plan.
 */
export async function storeOccurrences(tx: Queryable, planned: NewOccurrence[]): Promise<number[]> {
  if (planned.length === 0) return [];
  const rows = planned.map(({ alarmId, atMs, nick, rules, missed }) => ({
    alarm_id: alarmId,
    at: new Date(atMs),
    nick,
    rules,
    state: missed ? "missed" : "planned",
    reason: missed,
  }));
  const stored = await tx.$queryRaw<
    { id: number; alarm_id: number | null; at: Date; revision: number }[]
  >`
    INSERT INTO occurrences (alarm_id, at, nick, rules, state, reason)
    SELECT * FROM jsonb_to_recordset(${JSON.stringify(rows)}::jsonb)
      AS r(alarm_id int, at timestamptz, nick text, rules jsonb, state occurrence_state, reason text)
    ON CONFLICT (alarm_id, at) DO UPDATE
      SET nick = excluded.nick, rules = excluded.rules, state = excluded.state,
          reason = excluded.reason, revision = occurrences.revision + 1
      WHERE occurrences.state = 'cancelled' AND occurrences.queued_at IS NULL
    RETURNING id, alarm_id, at, revision`;

  const replanned = stored.filter(({ revision }) => revision > 0).map(({ id }) => id);
  if (replanned.length > 0) {
    await tx.preparation.deleteMany({ where: { occurrenceId: { in: replanned } } });
  }
  const ids = new Map(stored.map((row) => [`${row.alarm_id} ${row.at.getTime()}`, row.id]));
  const data = planned.flatMap(({ alarmId, atMs, actions, missed }) => {
    const occurrenceId = ids.get(`${alarmId} ${atMs}`);
    if (occurrenceId === undefined || missed) return [];
    return actions
      .flatMap((action) => preparationsOf(action, atMs))
      .map((preparation, position) => ({ ...preparation, occurrence_id: occurrenceId, position }));
  });
  // Prisma's `createMany` would take a third of the time of a scheduler pass.
  await tx.$executeRaw`
    INSERT INTO preparations
      (occurrence_id, position, action_id, spec, queue, fallback, done, due_at, problems)
    SELECT occurrence_id, position, action_id, spec, queue, fallback, done, due_at, problems
    FROM jsonb_populate_recordset(NULL::preparations, ${JSON.stringify(data)}::jsonb)`;
  return stored.map(({ id }) => id);
}
