import type { Alarm, Occurrence } from "../database/generated/client.js";
import { parseAudiospec } from "../kinds/audiospec.js";
import { parseTimespec, type Rules } from "../kinds/timespec.js";
import { atField } from "../kinds/validate.js";
import { publish } from "../station/notices.js";
import type { Store } from "../station/station.js";
import { planAction } from "./action-plans.js";
import { insertAction } from "./actions.js";
import { insertAlarm } from "./alarms.js";
import { writtenSpec } from "./specs.js";
import { storeOccurrences } from "./store-occurrences.js";

/**
 * Stores an alarm together with its actions, or nothing. An action is an audiospec, or the id of a
 * stored one. They play after any that the alarm names itself.
 */
export function createEvent(
  store: Store,
  event: { alarm: unknown; actions: unknown[] },
): Promise<Alarm> {
  const { registry, zone } = store;
  const askedAtMs = store.clock.now();
  const { actionIds } = atField("alarm", () => parseTimespec(registry, zone, event.alarm));
  for (const [index, action] of event.actions.entries()) {
    if (typeof action !== "number")
      atField(`actions.${index}`, () => parseAudiospec(registry, action));
  }
  return store.db.$transaction(async (tx) => {
    const actions = [...actionIds];
    for (const action of event.actions) {
      actions.push(
        typeof action === "number" ? action : (await insertAction(store, tx, action)).id,
      );
    }
    return insertAlarm(store, tx, { ...writtenSpec(event.alarm), actions }, askedAtMs);
  });
}

/** Stores an occurrence that belongs to no alarm, and rings at once. */
export function playNow(
  store: Store,
  request: { actionId: number | null; spec: unknown; nick: string | undefined; rules: Rules },
): Promise<Occurrence> {
  const { actionId, spec, rules } = request;
  const actions = [planAction(store, { id: actionId, spec, fetchSeconds: null })];
  const nick = request.nick ?? parseAudiospec(store.registry, spec).nick;
  return store.db.$transaction(async (tx) => {
    const atMs = store.clock.now();
    const [id] = await storeOccurrences(tx, [{ alarmId: null, atMs, nick, rules, actions }]);
    await publish(tx, { type: "schedule" });
    return tx.occurrence.findUniqueOrThrow({ where: { id } });
  });
}
