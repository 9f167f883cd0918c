import { z } from "zod";
import { absolutePath } from "../../../shared/config/setting-types.js";
import { listField, pathField } from "../../../shared/kinds/fields.js";
import { defineActionKind } from "../../../shared/kinds/kinds.js";

export const staticFiles = defineActionKind({
  name: "static",
  description: "The given files, in order",
  schema: z.object({ paths: listField(pathField).describe("The files to play") }),
  onlyReads: () => true,
  localPaths: ({ paths }) => paths.map(absolutePath),
  async generate({ paths }, { add }) {
    for (const path of paths) await add({ path: absolutePath(path) });
  },
});
