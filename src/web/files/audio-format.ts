import { open } from "node:fs/promises";
import { type AudioInfo, readHeaders } from "../../shared/items/audio-formats.js";

/** What a regular file holds, by its content alone. Undefined unless that is audio and no video. */
export async function audioFormat(path: string): Promise<AudioInfo | undefined> {
  const file = await open(path);
  const info = await readHeaders(file).finally(() => file.close());
  return info?.hasVideo ? undefined : info;
}
