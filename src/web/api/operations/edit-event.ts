import { z } from "zod";
import type { Queryable } from "../../../shared/database/database.js";
import { parseAudiospec } from "../../../shared/kinds/audiospec.js";
import { anySpec, idField } from "../../../shared/kinds/fields.js";
import { MAX_ACTIONS, parseTimespec } from "../../../shared/kinds/timespec.js";
import { atField } from "../../../shared/kinds/validate.js";
import { insertAction, patchAction } from "../../../shared/schedule/actions.js";
import { patchAlarm } from "../../../shared/schedule/alarms.js";
import { storedId } from "../inputs.js";
import { type Call, operation, requireMayUse } from "../operation.js";
import { alarmOut, presentAlarm } from "../records.js";
import { requireMayAttach } from "./alarms.js";

const actionIn = z.union(
  [z.looseObject({ id: storedId.optional(), version: z.int().optional() }), storedId],
  "should be an audiospec or an action's id",
);

/** The patch that leaves nothing of the stored spec but `whole`. */
function replacing(stored: unknown, whole: object): object {
  return { ...Object.fromEntries(Object.keys(Object(stored)).map((key) => [key, null])), ...whole };
}

async function storeAction(
  call: Call,
  tx: Queryable,
  action: z.output<typeof actionIn>,
): Promise<number> {
  if (typeof action === "number") return action;
  if (action.id === undefined) return (await insertAction(call.station, tx, action)).id;
  const checkedPatch = ({ spec }: { spec: unknown }): object => {
    requireMayUse(call, spec);
    return replacing(spec, action);
  };
  return (await patchAction(call.station, tx, action.id, checkedPatch, action.version)).id;
}

export const updateEventOperation = operation({
  name: "events.update",
  method: "PUT",
  path: "/events/:id",
  summary: "Replaces an alarm together with its actions, or nothing. It takes If-Match",
  need: "editor",
  input: z.object({
    id: idField,
    alarm: anySpec.describe("The whole timespec"),
    actions: z
      .array(actionIn)
      .max(MAX_ACTIONS)
      .describe(
        "In playing order: ids of stored actions, new audiospecs, or audiospecs with the id and version of the action that they replace",
      ),
  }),
  output: alarmOut,
  async run({ id, alarm, actions }, call) {
    const { station, caller, expectedVersion } = call;
    const { db, registry, zone } = station;
    atField("alarm", () => parseTimespec(registry, zone, { ...alarm, actions: [] }));
    for (const [index, action] of actions.entries()) {
      if (typeof action === "number") continue;
      requireMayUse(call, action);
      atField(`actions.${index}`, () => parseAudiospec(registry, action));
    }
    const before = await db.alarm.findUnique({ where: { id } });
    await requireMayAttach(call, actions, before?.actionIds);

    const saved = await db.$transaction(async (tx) => {
      // Actions are locked before alarms, as in every other edit.
      const ids: number[] = [];
      for (const action of actions) ids.push(await storeAction(call, tx, action));
      const whole = { ...alarm, actions: ids };
      return patchAlarm(station, tx, id, ({ spec }) => replacing(spec, whole), expectedVersion);
    });
    return presentAlarm(station, saved, caller);
  },
});
