import { z } from "zod";
import { requireRole } from "../../../shared/access/gate.js";
import { commonActionFields } from "../../../shared/kinds/audiospec.js";
import { jsonSchemaOf } from "../../../shared/kinds/registry.js";
import { commonAlarmFields } from "../../../shared/kinds/timespec.js";
import { queueDepths, spoolSize } from "../../../shared/station/figures.js";
import { liveProcesses } from "../../../shared/station/heartbeat.js";
import { finding, simulation, simulationRequest } from "../../../shared/station/reports.js";
import { operation } from "../operation.js";

const none = z.object({});
const kindOut = z.object({
  name: z.string(),
  description: z.string(),
  schema: z.record(z.string(), z.unknown()).describe("The JSON Schema of a whole spec"),
});

const processOut = z.object({
  id: z.string(),
  host: z.string(),
  pid: z.int(),
  roles: z.array(z.string()),
  leases: z.array(z.string()).describe("The roles in which it is the active one"),
  queues: z.array(z.string()),
  timezone: z.string(),
  clock_skew: z.number(),
  metrics_url: z.string().nullable(),
  problems: z.array(z.string()),
});

const depthOut = z.object({
  name: z.string(),
  waiting: z.int(),
  active: z.int(),
  delayed: z.int(),
  failed: z.int(),
});

export const systemOperations = [
  operation({
    name: "kinds",
    method: "GET",
    path: "/kinds",
    summary: "The kinds of alarm and action and the filters, plugins' too, with their schemas",
    need: "viewer",
    input: none,
    output: z.object({
      alarms: z.array(kindOut),
      actions: z.array(kindOut.extend({ admin_only: z.boolean() })),
      filters: z.array(kindOut),
    }),
    async run(_, { station: { registry } }) {
      const described = (
        kind: Parameters<typeof jsonSchemaOf>[0],
        common: z.ZodObject,
      ): z.output<typeof kindOut> => ({
        name: kind.name,
        description: kind.description,
        schema: jsonSchemaOf(kind, common),
      });
      return {
        alarms: [...registry.alarms.values()].map((kind) => described(kind, commonAlarmFields)),
        actions: [...registry.actions.values()].map((kind) => ({
          ...described(kind, commonActionFields),
          admin_only: kind.adminOnly ?? false,
        })),
        filters: [...registry.filters.values()].map((filter) => described(filter, none)),
      };
    },
  }),
  operation({
    name: "system",
    method: "GET",
    path: "/system",
    summary: "The processes on each host, the depths of the queues, and the spool",
    need: "viewer",
    input: none,
    output: z.object({
      processes: z.array(processOut),
      queues: z.array(depthOut).nullable().describe("Null while Redis is away"),
      spool: z.object({ dir: z.string(), files: z.int(), bytes: z.number() }),
    }),
    async run(_, { station }) {
      return {
        processes: (await liveProcesses(station.db)).map(
          ({ clockSkewMs, metricsUrl, ...rest }) => ({
            ...rest,
            clock_skew: clockSkewMs / 1000,
            metrics_url: metricsUrl ?? null,
          }),
        ),
        queues: await queueDepths(station).catch(() => null),
        spool: { dir: station.spool.dir, ...(await spoolSize(station)) },
      };
    },
  }),
  operation({
    name: "doctor",
    method: "GET",
    path: "/doctor",
    summary: "Checks the set-up, as seen from the web role's host",
    need: "viewer",
    input: none,
    output: z.object({ findings: z.array(finding) }),
    run: async (_, { tools }) => ({ findings: await tools.diagnose() }),
  }),
  operation({
    name: "simulate",
    method: "POST",
    path: "/simulate",
    summary: "What would air, on a virtual clock. It changes nothing",
    need: "viewer",
    harmless: true,
    input: simulationRequest,
    output: simulation,
    async run(request, { tools, caller }) {
      // Unsaved actions name paths, which would let a viewer look around the disk.
      const { alarms, actions, dayparts } = request;
      if (alarms.length + actions.length + dayparts.length > 0)
        requireRole(caller, "editor", "trying out changes");
      return tools.simulate(request);
    },
  }),
];
