import { z } from "zod";
import { howmanyField, listField, pathField } from "../../../shared/kinds/fields.js";
import { defineActionKind, type Pool } from "../../../shared/kinds/kinds.js";
import { localPath } from "../find-file.js";
import { addPicks, rotationField } from "../rotation/add-picks.js";

const schema = z.object({
  paths: listField(pathField).describe("The folders to pick from, with all that is below them"),
  howmany: howmanyField,
  rotation: rotationField,
});

function pool({ paths, rotation }: z.output<typeof schema>): Pool {
  const roots = [...new Set(paths.map(localPath))];
  return { places: roots.map((root) => ({ type: "folder", root })), rotation };
}

export const randomdir = defineActionKind({
  name: "randomdir",
  description: "Random audio files from folders",
  schema,
  pool,
  onlyReads: () => true,
  localPaths: ({ paths }) => paths.map(localPath),
  generate: (spec, context) => addPicks(pool(spec), spec.howmany, context),
});
