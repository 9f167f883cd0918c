// Input that several operations take.
import { z } from "zod";
import { idField } from "../../shared/kinds/fields.js";

export const byId = z.object({ id: idField });

/** An id where a spec may stand too, so that it has to be a number and not text. */
export const storedId = z
  .int()
  .min(1)
  .max(2 ** 31 - 1);
