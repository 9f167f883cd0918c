import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

/** Found by the package's own name, so it is the same from the source and from the bundle. */
const MANIFEST = pathToFileURL(createRequire(import.meta.url).resolve("rigira/package.json"));

/** A file or folder of the package, by its path from the package's root. */
export function packaged(path: string): URL {
  return new URL(path, MANIFEST);
}
