import { z } from "zod";
import { durationField } from "../../../shared/kinds/fields.js";
import { defineFilter, drop, pass } from "../../../shared/kinds/kinds.js";
import { formatDuration } from "../../../shared/timegen/duration.js";

export const maxwait = defineFilter({
  name: "maxwait",
  description: "Drops an event that would wait too long behind the current song",
  schema: z.object({
    limit: durationField().optional().describe("In place of EF_MAXWAIT_SEC; 0 turns it off"),
  }),
  check({ remainingSeconds, settings }, { limit = settings.EF_MAXWAIT_SEC }) {
    if (limit === 0 || remainingSeconds === undefined || remainingSeconds <= limit) return pass();
    const left = formatDuration(remainingSeconds);
    return drop(`the current song has ${left} left; the limit is ${formatDuration(limit)}`);
  },
});
