// Results that `cli` produces by composing the roles, and that the API passes on.

import { z } from "zod";
import { anySpec, instantField, integerField } from "../kinds/fields.js";

export const finding = z.object({
  check: z.string(),
  level: z.enum(["ok", "warning", "error"]),
  message: z.string(),
  remedy: z.string().nullable(),
});
export type Finding = z.output<typeof finding>;

const MAX_SIMULATED_HOURS = 744;
const unsaved = z.array(anySpec).max(1000).default([]);

export const simulationRequest = z.object({
  from: instantField.optional().describe("The default is now"),
  hours: z.coerce
    .number()
    .gt(0, "should be more than 0")
    .max(MAX_SIMULATED_HOURS, `should be ${MAX_SIMULATED_HOURS} or less`)
    .default(24),
  seed: integerField(0, 2 ** 31 - 1).prefault(1),
  alarms: unsaved.describe(
    "Unsaved alarms. One with an id changes the stored one; its actions may be audiospecs",
  ),
  actions: unsaved.describe("Unsaved changes to stored actions, each with its id"),
  dayparts: unsaved.describe("Unsaved dayparts. One with an id takes the place of the stored one"),
});
export type SimulationRequest = z.output<typeof simulationRequest>;

export const simulation = z.object({
  from: z.string(),
  to: z.string(),
  timeline: z.array(
    z.object({
      start: z.string(),
      seconds: z.number().describe("How long it plays"),
      guessed: z.boolean().describe("Whether its length is a guess"),
      cut_seconds: z.number().describe("How much of it is cut off"),
      source: z.enum(["event", "filler", "emergency", "silence"]),
      label: z.string().nullable(),
      alarm_id: z.number().nullable(),
      origin: z.string().nullable(),
      title: z.string().nullable(),
      artist: z.string().nullable(),
    }),
  ),
  occurrences: z.array(
    z.object({
      alarm_id: z.number(),
      nick: z.string().nullable(),
      at: z.string(),
      state: z.enum(["aired", "queued", "filtered", "failed"]),
      reason: z.string().nullable(),
      aired_at: z.string().nullable(),
      late_seconds: z.number().nullable(),
    }),
  ),
  warnings: z.array(
    z.object({
      at: z.string(),
      kind: z.enum(["cut", "filtered", "late", "missing", "silence"]),
      alarm_id: z.number().nullable(),
      message: z.string(),
    }),
  ),
});
export type Simulation = z.output<typeof simulation>;
