import { z } from "zod";
import { anySpec, idField, instantField, integerField } from "../../../shared/kinds/fields.js";
import { MAX_ACTIONS, parseTimespec } from "../../../shared/kinds/timespec.js";
import { atField } from "../../../shared/kinds/validate.js";
import { createAlarm, deleteAlarm, updateAlarm } from "../../../shared/schedule/alarms.js";
import { createEvent } from "../../../shared/schedule/events.js";
import { currentRecord } from "../../../shared/schedule/specs.js";
import { epochMsOf } from "../../../shared/timegen/instant.js";
import { nextRings } from "../../../shared/timegen/rings.js";
import { byId, storedId } from "../inputs.js";
import { type Call, operation, requireMayUse } from "../operation.js";
import { MAX_PAGE_SIZE, pageById, pageFields, pageOf } from "../paging.js";
import { alarmOut, instantOut, presentAlarm } from "../records.js";

/** Scheduling a stored action takes the same role as writing it. `kept` were on the alarm already. */
export async function requireMayAttach(
  call: Call,
  actionIds: unknown,
  kept: number[] = [],
): Promise<void> {
  const ids = [actionIds].flat().flatMap((id) => idField.safeParse(id).data ?? []);
  const added = ids.filter((id) => !kept.includes(id)).slice(0, MAX_ACTIONS);
  if (added.length === 0) return;
  for (const { spec } of await call.station.db.action.findMany({ where: { id: { in: added } } })) {
    requireMayUse(call, spec);
  }
}

export const updateAlarmOperation = operation({
  name: "alarms.update",
  method: "PATCH",
  path: "/alarms/:id",
  summary: "Changes the given fields of an alarm; null removes one",
  need: "editor",
  input: byId.loose(),
  output: alarmOut,
  async run({ id, ...patch }, call) {
    const { station, caller, expectedVersion } = call;
    const stored = await station.db.alarm.findUnique({ where: { id } });
    await requireMayAttach(call, patch.actions, stored?.actionIds);
    return presentAlarm(station, await updateAlarm(station, id, patch, expectedVersion), caller);
  },
});

export const alarmOperations = [
  operation({
    name: "alarms.list",
    method: "GET",
    path: "/alarms",
    summary: "Lists the alarms, by id",
    need: "viewer",
    input: z.object(pageFields),
    output: pageOf(alarmOut),
    run: (page, { station, caller }) =>
      pageById(
        page,
        "asc",
        (query) => station.db.alarm.findMany(query),
        (alarm) => presentAlarm(station, alarm, caller),
      ),
  }),
  operation({
    name: "alarms.get",
    method: "GET",
    path: "/alarms/:id",
    summary: "Gives one alarm",
    need: "viewer",
    input: byId,
    output: alarmOut,
    async run({ id }, { station, caller }) {
      const alarm = await station.db.alarm.findUnique({ where: { id } });
      return presentAlarm(station, currentRecord(`alarm ${id}`, alarm), caller);
    },
  }),
  operation({
    name: "alarms.create",
    method: "POST",
    path: "/alarms",
    summary: "Stores an alarm",
    need: "editor",
    input: z.looseObject({}),
    bodySchema: "Timespec",
    output: alarmOut,
    status: 201,
    async run(spec, call) {
      await requireMayAttach(call, spec.actions);
      return presentAlarm(call.station, await createAlarm(call.station, spec), call.caller);
    },
  }),
  updateAlarmOperation,
  operation({
    name: "alarms.delete",
    method: "DELETE",
    path: "/alarms/:id",
    summary: "Deletes an alarm. Its actions and its history stay",
    need: "editor",
    input: byId,
    output: z.null(),
    async run({ id }, { station, expectedVersion }) {
      await deleteAlarm(station, id, expectedVersion);
      return null;
    },
  }),
  operation({
    name: "events.create",
    method: "POST",
    path: "/events",
    summary: "Stores an alarm together with its actions, or nothing",
    need: "editor",
    input: z.object({
      alarm: anySpec.describe("A timespec"),
      actions: z
        .array(z.union([anySpec, storedId], "should be an audiospec or an action's id"))
        .max(MAX_ACTIONS)
        .describe("Audiospecs, or the ids of stored actions"),
    }),
    output: alarmOut,
    status: 201,
    async run(event, call) {
      for (const action of event.actions) requireMayUse(call, action);
      await requireMayAttach(call, event.alarm.actions);
      await requireMayAttach(call, event.actions);
      return presentAlarm(call.station, await createEvent(call.station, event), call.caller);
    },
  }),
  operation({
    name: "rings.preview",
    method: "POST",
    path: "/rings",
    summary: "Gives the next rings of a timespec, without storing it",
    need: "viewer",
    harmless: true,
    input: z.object({
      alarm: anySpec.describe("A timespec"),
      after: instantField.optional().describe("The default is now"),
      count: integerField(1, MAX_PAGE_SIZE).prefault(5),
    }),
    output: z.object({ rings: z.array(instantOut) }),
    async run({ alarm, after, count }, { station: { registry, zone, clock } }) {
      const { nextRing } = atField("alarm", () => parseTimespec(registry, zone, alarm));
      const rings = nextRings(nextRing, after ? epochMsOf(after, zone) : clock.now(), count);
      return { rings: rings.map((ringMs) => zone.iso(ringMs)) };
    },
  }),
];
