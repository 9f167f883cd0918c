import { stat, statfs } from "node:fs/promises";
import type { AudioContext, Source } from "../../../shared/kinds/audio-context.js";

/** `later`: it failed, but a retry may bring it. `declined`: it is sound, but was not wanted. */
export type AddResult = "added" | "later" | "unusable" | "declined";

async function lacksRoom(path: string | Buffer, dir: string): Promise<boolean> {
  const [{ size }, { bavail, bsize }] = await Promise.all([stat(path), statfs(dir)]);
  return size > bavail * bsize;
}

/** Adds audio to the action. A full disk is no fault of a file's, and must not cost it its turn. */
export async function addSource(source: Source, { add, spool }: AudioContext): Promise<AddResult> {
  if (await add(source)) return "added";
  const full = "path" in source && (await lacksRoom(source.path, spool.dir).catch(() => false));
  return full ? "later" : "unusable";
}
