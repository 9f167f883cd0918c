import { z } from "zod";
import { messageOf } from "../../errors.js";
import { defineAlarmKind } from "../../kinds/kinds.js";
import { CronExpression } from "../cron-expression.js";
import type { WallTimes } from "../exclusions.js";
import { repeatingFields, wallClockRings } from "../wall-clock-rings.js";

const cronField = z.string().transform((written, context) => {
  try {
    return new CronExpression(written);
  } catch (error) {
    context.addIssue(messageOf(error));
    return z.NEVER;
  }
});

export const cron = defineAlarmKind({
  name: "cron",
  description: "Rings when the station's clock matches a cron expression",
  schema: z.object({
    cron_format: cronField.meta({
      format: "cron",
      description: "Minute, hour, day, month and weekday, then seconds if wanted",
    }),
    ...repeatingFields.shape,
  }),
  rings(spec, zone) {
    const expression = spec.cron_format;
    const times: WallTimes = (fromMs, untilMs) => expression.firstFrom(fromMs, untilMs);
    return wallClockRings({ times, followsClock: expression.followsClock }, spec, zone);
  },
});
