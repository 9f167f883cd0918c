// An event while it is being edited, and what is sent to save it.
import { ApiError, call, get } from "../api/client.js";
import type { Action, Alarm, Spec } from "../api/types.js";
import { isSame, writtenPart } from "../forms/spec.js";
import { nextHour } from "../schedule/schedule-editor.js";

export interface Step {
  key: number;
  /** Undefined for an action that the alarm names but that is gone. */
  spec: Spec | undefined;
  id?: number;
  /** The action as it was read. */
  stored?: Action;
}

export interface EventDraft {
  alarm: Spec;
  steps: Step[];
  /** The alarm that saving replaces. */
  stored?: Alarm;
}

let lastKey = 0;

export function newStep(spec: Spec = { kind: "static" }): Step {
  return { key: ++lastKey, spec };
}

export function storedStep(stored: Action): Step {
  return { ...newStep(writtenPart(stored)), id: stored.id, stored };
}

async function readStep(id: number, signal: AbortSignal): Promise<Step> {
  try {
    return storedStep(await get<Action>(`/actions/${id}`, {}, signal));
  } catch (error) {
    if (error instanceof ApiError && error.status === 404)
      return { key: ++lastKey, spec: undefined, id };
    throw error;
  }
}

async function readStored(id: string, signal: AbortSignal): Promise<EventDraft> {
  const stored = await get<Alarm>(`/alarms/${encodeURIComponent(id)}`, {}, signal);
  const { actions, ...alarm } = writtenPart(stored);
  return {
    stored,
    alarm,
    steps: await Promise.all(stored.actions.map((actionId) => readStep(actionId, signal))),
  };
}

/** `new` starts from the query: a `kind`, a time `at`, or the event to `copy`. */
export async function readDraft(
  id: string,
  query: URLSearchParams,
  signal: AbortSignal,
): Promise<EventDraft> {
  if (id !== "new") return readStored(id, signal);
  const original = query.get("copy");
  if (original) {
    const { alarm, steps } = await readStored(original, signal);
    return { alarm, steps: steps.filter(({ spec }) => spec) };
  }
  const kind = query.get("kind") ?? "single";
  const alarm = kind === "single" ? { kind, timestamp: query.get("at") ?? nextHour() } : { kind };
  return { alarm, steps: [newStep()] };
}

export function isEdited({ spec, stored }: Step): boolean {
  return stored !== undefined && !isSame(spec, writtenPart(stored));
}

/** A new event never changes a stored action: one that was edited is saved as a copy. */
export function saveDraft({ alarm, steps, stored }: EventDraft): Promise<Alarm> {
  const actions = steps.map((step) => {
    if (!isEdited(step)) return step.id ?? step.spec;
    return stored ? { ...step.spec, id: step.id, version: step.stored?.version } : step.spec;
  });
  if (!stored) return call("POST", "/events", { alarm, actions });
  return call("PUT", `/events/${stored.id}`, { alarm, actions }, { version: stored.version });
}
