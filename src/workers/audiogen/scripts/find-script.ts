import { access, constants, stat } from "node:fs/promises";
import { join } from "node:path";
import { codeOf } from "../../../shared/errors.js";

/** The path of a script that may be run. Otherwise it throws, naming the remedy. */
export async function findScript(folder: string, name: string): Promise<string> {
  const path = join(folder, name);
  const file = await stat(path).catch((error: unknown) => {
    if (codeOf(error) !== "ENOENT") throw error;
    throw new Error(`it is not in ${folder}; put it there, or check SCRIPTS_PATH`);
  });
  if (!file.isFile()) throw new Error("it is not a file");
  const uid = process.getuid?.();
  if (uid !== undefined && file.uid !== uid) {
    throw new Error(
      `it belongs to user ${file.uid}, and must belong to user ${uid}, who runs Rigira`,
    );
  }
  await access(path, constants.X_OK).catch(() => {
    throw new Error(`it is not executable; run chmod +x ${path}`);
  });
  return path;
}
