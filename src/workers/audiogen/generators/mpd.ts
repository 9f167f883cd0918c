import { z } from "zod";
import { howmanyField } from "../../../shared/kinds/fields.js";
import { defineActionKind, type Pool } from "../../../shared/kinds/kinds.js";
import { addPicks, rotationField } from "../rotation/add-picks.js";

const schema = z.object({
  howmany: howmanyField,
  prefix: z
    .string()
    .max(1000)
    .optional()
    .describe("A folder in MPD's library, or how the songs' URIs start"),
  rotation: rotationField,
});

function pool({ prefix = "", rotation }: z.output<typeof schema>): Pool {
  return { places: [{ type: "mpd", root: prefix.replace(/^\/+/, "") }], rotation };
}

export const mpdLibrary = defineActionKind({
  name: "mpd",
  description: "Random artists from MPD's library, and a random song of each",
  schema,
  pool,
  onlyReads: () => true,
  generate: (spec, context) => addPicks(pool(spec), spec.howmany, context),
});
