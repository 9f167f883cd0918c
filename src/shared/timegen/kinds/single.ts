import { z } from "zod";
import { instantField } from "../../kinds/fields.js";
import { defineAlarmKind } from "../../kinds/kinds.js";
import { epochMsOf } from "../instant.js";

export const single = defineAlarmKind({
  name: "single",
  description: "Rings once",
  schema: z.object({ timestamp: instantField.describe("When it rings") }),
  rings({ timestamp }, zone) {
    const ringMs = epochMsOf(timestamp, zone);
    return (afterMs) => (ringMs > afterMs ? ringMs : undefined);
  },
});
