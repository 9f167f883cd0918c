import { z } from "zod";
import type { Daypart } from "../../../shared/database/generated/client.js";
import { audiospecsOf, daypartFields } from "../../../shared/programme/daypart-spec.js";
import {
  createDaypart,
  type DaypartCheck,
  deleteDaypart,
  updateDaypart,
} from "../../../shared/programme/dayparts.js";
import {
  readRotation,
  rotationFields,
  writeRotation,
} from "../../../shared/programme/rotation-rules.js";
import { currentRecord } from "../../../shared/schedule/specs.js";
import { byId } from "../inputs.js";
import { type Call, operation, requireMayUse } from "../operation.js";
import { pageById, pageFields, pageOf } from "../paging.js";
import { specFor } from "../records.js";

const daypartOut = z.looseObject({ id: z.int(), version: z.int(), enabled: z.boolean() });

const rotationOut = z.object({
  track_window: z.number(),
  artist_separation: z.number(),
  title_separation: z.number(),
});

/** Describes the fields and passes them on as written, for the store to check and keep. */
function asWritten(fields: z.ZodObject): z.ZodObject<Record<string, z.ZodType>, z.core.$loose> {
  const { properties = {} } = z.toJSONSchema(fields, { io: "input", unrepresentable: "any" });
  const described = Object.entries(properties).map(([name, schema]) => [
    name,
    z.unknown().meta(Object(schema)).optional(),
  ]);
  return z.looseObject(Object.fromEntries(described));
}

function present({ id, version, spec }: Daypart, { caller }: Call): z.output<typeof daypartOut> {
  const written = specFor(caller, spec);
  return { ...written, id, version, enabled: written.enabled !== false };
}

function mayUse(call: Call): DaypartCheck {
  return (daypart) => {
    for (const { spec } of audiospecsOf(daypart)) requireMayUse(call, spec);
  };
}

export const programmeOperations = [
  operation({
    name: "dayparts.list",
    method: "GET",
    path: "/dayparts",
    summary: "Lists the dayparts, by id",
    need: "viewer",
    input: z.object(pageFields),
    output: pageOf(daypartOut),
    run: (page, call) =>
      pageById(
        page,
        "asc",
        (query) => call.station.db.daypart.findMany(query),
        (daypart) => present(daypart, call),
      ),
  }),
  operation({
    name: "dayparts.get",
    method: "GET",
    path: "/dayparts/:id",
    summary: "Gives one daypart",
    need: "viewer",
    input: byId,
    output: daypartOut,
    async run({ id }, call) {
      const daypart = await call.station.db.daypart.findUnique({ where: { id } });
      return present(currentRecord(`daypart ${id}`, daypart), call);
    },
  }),
  operation({
    name: "dayparts.create",
    method: "POST",
    path: "/dayparts",
    summary: "Stores a daypart: the filler's sources for part of the week",
    need: "editor",
    input: asWritten(daypartFields),
    output: daypartOut,
    status: 201,
    run: async (spec, call) => present(await createDaypart(call.station, spec, mayUse(call)), call),
  }),
  operation({
    name: "dayparts.update",
    method: "PATCH",
    path: "/dayparts/:id",
    summary: "Changes the given fields of a daypart; null removes one",
    need: "editor",
    input: z.looseObject({ ...asWritten(daypartFields).shape, ...byId.shape }),
    output: daypartOut,
    async run({ id, ...patch }, call) {
      const edit = { version: call.expectedVersion, check: mayUse(call) };
      return present(await updateDaypart(call.station, id, patch, edit), call);
    },
  }),
  operation({
    name: "dayparts.delete",
    method: "DELETE",
    path: "/dayparts/:id",
    summary: "Deletes a daypart",
    need: "editor",
    input: byId,
    output: z.null(),
    async run({ id }, call) {
      await deleteDaypart(call.station, id, { version: call.expectedVersion, check: mayUse(call) });
      return null;
    },
  }),
  operation({
    name: "rotation.get",
    method: "GET",
    path: "/rotation",
    summary: "Gives the rotation rules in force, in seconds",
    need: "viewer",
    input: z.object({}),
    output: rotationOut,
    run: (_, { station }) => readRotation(station.db, station.settings),
  }),
  operation({
    name: "rotation.set",
    method: "PUT",
    path: "/rotation",
    summary: "Replaces the stored rotation rules; one that is left out follows its setting",
    need: "editor",
    input: rotationFields,
    output: rotationOut,
    run: (rules, { station }) => writeRotation(station, rules),
  }),
];
