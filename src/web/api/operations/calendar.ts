import { z } from "zod";
import { OccurrenceState } from "../../../shared/database/generated/enums.js";
import { instantField } from "../../../shared/kinds/fields.js";
import { invalid } from "../../../shared/kinds/validate.js";
import { epochMsOf } from "../../../shared/timegen/instant.js";
import { DAY_MS } from "../../../shared/timegen/zone.js";
import { readCalendar } from "../../calendar/read-calendar.js";
import { operation } from "../operation.js";
import { instantOut } from "../records.js";

const MAX_DAYS = 45;

const blockOut = z.object({
  alarm_id: z.int().nullable().describe("Null for audio played on request"),
  nick: z.string().nullable(),
  at: instantOut.describe("The ring"),
  seconds: z.number().describe("How long it played, or is expected to"),
  guessed: z.literal(true).optional().describe("Its length is a guess"),
  overlaps: z.literal(true).optional().describe("It is expected to overlap another block"),
  state: z.enum(OccurrenceState).optional().describe("Only a ring that has passed has one"),
  aired_at: instantOut.optional(),
  reason: z.string().optional(),
});
export type CalendarBlock = z.output<typeof blockOut>;

const calendarOut = z.object({
  items: z.array(blockOut).describe("In the order of their rings"),
  hidden_alarms: z.int().describe("How many alarms were left out as frequent"),
  next: instantOut.nullable().describe("If the span holds too much: the `from` of the rest"),
});
export type CalendarPage = z.output<typeof calendarOut>;

export const calendarOperation = operation({
  name: "calendar",
  method: "GET",
  path: "/calendar",
  summary: "What happened and what is scheduled in a span, with lengths and overlaps",
  need: "viewer",
  input: z.object({
    from: instantField.describe("Included"),
    to: instantField.describe(`Not included; at most ${MAX_DAYS} days later`),
    frequent: z
      .union([z.boolean(), z.stringbool()], "should be true or false")
      .default(false)
      .describe("Also the alarms that ring more often than UI_CALENDAR_FREQUENCY_THRESHOLD"),
  }),
  output: calendarOut,
  async run({ from, to, frequent }, { station }) {
    const fromMs = epochMsOf(from, station.zone);
    const toMs = epochMsOf(to, station.zone);
    if (toMs <= fromMs) throw invalid("to", "should be after from");
    if (toMs - fromMs > MAX_DAYS * DAY_MS)
      throw invalid("to", `should be at most ${MAX_DAYS} days after from`);
    return readCalendar(station, { fromMs, toMs }, frequent);
  },
});
