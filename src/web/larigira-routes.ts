// larigira's HTTP API, in its old shapes. Each route is one of Rigira's own operations underneath.
import { type Request, type Response, Router } from "express";
import type { Need } from "../shared/access/gate.js";
import { invalid } from "../shared/kinds/validate.js";
import { OPEN_STATES } from "../shared/schedule/occurrences.js";
import { liveProcesses } from "../shared/station/heartbeat.js";
import { type Call, invoke, type Services } from "./api/operation.js";
import { updateAlarmOperation } from "./api/operations/alarms.js";
import {
  getEventsEnabled,
  getFiller,
  overrideFiller,
  refresh,
  restoreFiller,
  setEventsEnabled,
} from "./api/operations/on-air.js";
import { specFor } from "./api/records.js";
import { readJson, readText } from "./api/request-body.js";

interface OldRoute {
  method: "get" | "put" | "post" | "delete";
  path: string;
  need: Need;
  answer(call: Call, request: Request, response: Response): Promise<unknown>;
}

/** Events that are due soon, by alarm id, each with its first ring. */
async function audiogens({ station, caller }: Call): Promise<Record<string, unknown>> {
  const { db, zone } = station;
  const where = { state: { in: OPEN_STATES }, alarmId: { not: null } };
  const due = await db.occurrence.findMany({ where, orderBy: { at: "asc" }, distinct: "alarmId" });
  const alarms = await db.alarm.findMany({
    where: { id: { in: due.flatMap(({ alarmId }) => alarmId ?? []) } },
  });
  const actions = await db.action.findMany({
    where: { id: { in: alarms.flatMap(({ actionIds }) => actionIds) } },
  });
  const described = alarms.map(({ id, spec, actionIds }) => [
    id,
    {
      running_time: zone.iso(due.find(({ alarmId }) => alarmId === id)?.at ?? 0),
      timespec: specFor(caller, spec),
      audiospecs: actionIds
        .flatMap((actionId) => actions.find((action) => action.id === actionId) ?? [])
        .map((action) => specFor(caller, action.spec)),
    },
  ]);
  return Object.fromEntries(described);
}

async function running(call: Call): Promise<unknown> {
  const processes = await liveProcesses(call.station.db);
  const tasksOf = ({
    id,
    host,
    roles,
    queues,
    leases,
  }: (typeof processes)[number]): [string, object][] => [
    ...roles.map((role): [string, object] => [
      `${id}/${role}`,
      {
        class: role,
        host,
        parent: id,
        active: role === "web" || role === "worker" || leases.includes(role),
      },
    ]),
    ...queues.map((queue): [string, object] => [
      `${id}/worker/${queue}`,
      { class: `${queue} worker`, host, parent: id, active: true },
    ]),
  ];
  const tree = processes.map((one) => [
    one.id,
    { class: "process", host: one.host, children: Object.fromEntries(tasksOf(one)) },
  ]);
  return {
    audiogens: await audiogens(call),
    greenlets: Object.fromEntries(processes.flatMap(tasksOf)),
    greenlets_tree: Object.fromEntries(tree),
  };
}

async function formActions(request: Request, response: Response): Promise<number[]> {
  const text = await readText(request, response);
  const type = request.get("content-type") ?? "";
  const form = type.startsWith("multipart/")
    ? await new globalThis.Response(text.replaceAll("\n", "\r\n"), {
        headers: { "content-type": type },
      })
        .formData()
        .catch(() => Promise.reject(invalid("actions[]", "the form cannot be read")))
    : new URLSearchParams(text);
  return form.getAll("actions[]").map(Number);
}

const refreshRoute = {
  method: "get",
  need: "editor",
  answer: (call: Call) => invoke(refresh, {}, call),
} as const;

const oldRoutes: OldRoute[] = [
  {
    method: "get",
    path: "/api/",
    need: "viewer",
    answer: async ({ station }) => ({
      rules: [...new Set(oldRoutes.map(({ path }) => station.settings.ROUTE_PREFIX + path))],
    }),
  },
  { ...refreshRoute, path: "/api/refresh" },
  { ...refreshRoute, path: "/rpc/refresh" },
  {
    method: "get",
    path: "/api/audiospec",
    need: "viewer",
    answer: async (call) => (await invoke(getFiller, {}, call)).spec,
  },
  {
    method: "put",
    path: "/api/audiospec",
    need: "editor",
    answer: async (call, request, response) =>
      (await invoke(overrideFiller, await readJson(request, response), call)).spec,
  },
  {
    method: "delete",
    path: "/api/audiospec",
    need: "editor",
    answer: async (call) => (await invoke(restoreFiller, {}, call)).spec,
  },
  {
    method: "get",
    path: "/api/eventsenabled",
    need: "viewer",
    answer: (call) => invoke(getEventsEnabled, {}, call),
  },
  {
    method: "put",
    path: "/api/eventsenabled",
    need: "editor",
    answer: async (call, request, response) =>
      invoke(setEventsEnabled, { events_enabled: await readJson(request, response) }, call),
  },
  {
    method: "post",
    path: "/api/eventsenabled/toggle",
    need: "editor",
    async answer(call) {
      const { events_enabled } = await invoke(getEventsEnabled, {}, call);
      return invoke(setEventsEnabled, { events_enabled: !events_enabled }, call);
    },
  },
  { method: "get", path: "/api/debug/running", need: "viewer", answer: running },
  {
    method: "post",
    path: "/db/api/alarm/:id/actions",
    need: "editor",
    async answer(call, request, response) {
      const actions = await formActions(request, response);
      const { id } = await invoke(updateAlarmOperation, { id: request.params.id, actions }, call);
      return { updated: String(id), ret: [id] };
    },
  },
];

export function larigiraRouter(services: Services): Router {
  const router = Router();
  for (const { method, path, need, answer } of oldRoutes) {
    router[method](path, async (request, response) => {
      const caller = await services.gate.admit(request, need);
      response.json(await answer({ ...services, caller }, request, response));
    });
  }
  return router;
}
