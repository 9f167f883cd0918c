// The lengths of audio files, remembered until a file changes.
import { stat } from "node:fs/promises";
import pLimit from "p-limit";
import { audioFormat } from "./audio-format.js";

const MAX_REMEMBERED = 20_000;

const measured = new Map<string, { stamp: string; seconds: number | undefined }>();
const underWay = new Map<string, Promise<void>>();
/** A slow disk must not take up the threads that the player's own file work needs. */
const oneAtATime = pLimit(1);

async function measure(path: string): Promise<void> {
  const file = await stat(path).catch(() => undefined);
  const stamp = `${file?.size} ${file?.mtimeMs}`;
  if (measured.get(path)?.stamp === stamp) return;
  const format = file?.isFile() ? await audioFormat(path).catch(() => undefined) : undefined;
  if (measured.size >= MAX_REMEMBERED) measured.clear();
  measured.set(path, { stamp, seconds: format?.durationSeconds });
}

/** Brings what is known about the files up to date, beginning with those never seen. */
export async function measureFiles(paths: Iterable<string>): Promise<void> {
  const all = [...paths];
  const unseen = all.filter((path) => !measured.has(path));
  for (const path of [...unseen, ...all.filter((known) => measured.has(known))]) {
    const work =
      underWay.get(path) ?? oneAtATime(measure, path).finally(() => underWay.delete(path));
    underWay.set(path, work);
    await work;
  }
}

export function knownSeconds(path: string): number | undefined {
  return measured.get(path)?.seconds;
}
