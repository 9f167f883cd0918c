import { z } from "zod";
import { integerField } from "../../../shared/kinds/fields.js";
import { defineFilter, drop, pass } from "../../../shared/kinds/kinds.js";
import { formatDuration } from "../../../shared/timegen/duration.js";

export const percentwait = defineFilter({
  name: "percentwait",
  description: "Drops an event that would wait too long for its own length",
  schema: z.object({
    percent: integerField(0, 1_000_000)
      .optional()
      .describe("In place of EF_MAXWAIT_PERC; 0 turns it off"),
  }),
  check({ event, remainingSeconds, settings }, { percent = settings.EF_MAXWAIT_PERC }) {
    if (percent === 0 || remainingSeconds === undefined || event.durationSeconds === undefined) {
      return pass();
    }
    const limit = (event.durationSeconds * percent) / 100;
    if (remainingSeconds <= limit) return pass();
    const left = formatDuration(remainingSeconds);
    return drop(
      `the current song has ${left} left; the limit is ${formatDuration(limit)}, ${percent}% of the event's length`,
    );
  },
});
