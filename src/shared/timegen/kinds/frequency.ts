import { z } from "zod";
import { durationField, integerField } from "../../kinds/fields.js";
import { defineAlarmKind } from "../../kinds/kinds.js";
import type { WallTimes } from "../exclusions.js";
import { wallMsOf } from "../instant.js";
import { repeatingFields, wallClockRings } from "../wall-clock-rings.js";
import { DAY_MS, modulo, weekdayOf } from "../zone.js";

export const frequency = defineAlarmKind({
  name: "frequency",
  description: "Rings at its start and then at a fixed interval, counted on the station's clock",
  schema: z.object({
    interval: durationField(1).describe("The time between rings"),
    weekdays: z
      .array(integerField(1, 7))
      .max(50)
      .optional()
      .describe("The days on which it rings: 1 is Monday, 7 is Sunday. None means every day"),
    ...repeatingFields.shape,
  }),
  rings(spec, zone) {
    const intervalMs = Math.round(spec.interval * 1000);
    const originMs = wallMsOf(spec.start ?? { epochMs: 0 }, zone);
    const weekdays = spec.weekdays ?? [];
    const times: WallTimes = (fromMs, untilMs) => {
      let wallMs = fromMs + modulo(originMs - fromMs, intervalMs);
      while (wallMs <= untilMs) {
        if (weekdays.length === 0 || weekdays.includes(weekdayOf(wallMs))) return wallMs;
        const nextDayMs = (Math.floor(wallMs / DAY_MS) + 1) * DAY_MS;
        wallMs = nextDayMs + modulo(originMs - nextDayMs, intervalMs);
      }
      return undefined;
    };
    return wallClockRings({ times, followsClock: spec.interval <= 3600 }, spec, zone);
  },
});
