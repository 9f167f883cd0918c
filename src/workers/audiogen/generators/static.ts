import { z } from "zod";
import { listField, pathField } from "../../../shared/kinds/fields.js";
import { defineActionKind } from "../../../shared/kinds/kinds.js";
import { findFile, localPath } from "../find-file.js";

export const staticFiles = defineActionKind({
  name: "static",
  description: "The given files, in order",
  schema: z.object({ paths: listField(pathField).describe("The files to play") }),
  onlyReads: () => true,
  localPaths: ({ paths }) => paths.map(localPath),
  async generate({ paths }, { add }) {
    for (const path of paths) await add({ path: await findFile(path) });
  },
});
