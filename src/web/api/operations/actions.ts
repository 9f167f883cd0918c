import { z } from "zod";
import { createAction, deleteAction, patchAction } from "../../../shared/schedule/actions.js";
import { currentRecord, patchedSpec } from "../../../shared/schedule/specs.js";
import { byId } from "../inputs.js";
import { operation, requireMayUse } from "../operation.js";
import { pageById, pageFields, pageOf } from "../paging.js";
import { actionOut, presentAction } from "../records.js";

export const actionOperations = [
  operation({
    name: "actions.list",
    method: "GET",
    path: "/actions",
    summary: "Lists the actions, by id",
    need: "viewer",
    input: z.object(pageFields),
    output: pageOf(actionOut),
    run: (page, { station, caller }) =>
      pageById(
        page,
        "asc",
        (query) => station.db.action.findMany(query),
        (action) => presentAction(action, caller),
      ),
  }),
  operation({
    name: "actions.get",
    method: "GET",
    path: "/actions/:id",
    summary: "Gives one action",
    need: "viewer",
    input: byId,
    output: actionOut,
    async run({ id }, { station, caller }) {
      const action = await station.db.action.findUnique({ where: { id } });
      return presentAction(currentRecord(`action ${id}`, action), caller);
    },
  }),
  operation({
    name: "actions.create",
    method: "POST",
    path: "/actions",
    summary: "Stores an action",
    need: "editor",
    input: z.looseObject({}),
    bodySchema: "Audiospec",
    output: actionOut,
    status: 201,
    async run(spec, call) {
      requireMayUse(call, spec);
      return presentAction(await createAction(call.station, spec), call.caller);
    },
  }),
  operation({
    name: "actions.update",
    method: "PATCH",
    path: "/actions/:id",
    summary: "Changes the given fields of an action; null removes one",
    need: "editor",
    input: byId.loose(),
    output: actionOut,
    async run({ id, ...patch }, call) {
      const { station, caller, expectedVersion } = call;
      const checkedPatch = ({ spec }: { spec: unknown }): unknown => {
        requireMayUse(call, spec);
        requireMayUse(call, patchedSpec(spec, patch));
        return patch;
      };
      const action = await station.db.$transaction((tx) =>
        patchAction(station, tx, id, checkedPatch, expectedVersion),
      );
      return presentAction(action, caller);
    },
  }),
  operation({
    name: "actions.delete",
    method: "DELETE",
    path: "/actions/:id",
    summary: "Deletes an action that no alarm uses",
    need: "editor",
    input: byId,
    output: z.null(),
    async run({ id }, call) {
      requireMayUse(call, (await call.station.db.action.findUnique({ where: { id } }))?.spec);
      await deleteAction(call.station, id, call.expectedVersion);
      return null;
    },
  }),
];
