import { open } from "node:fs/promises";

/** By the container's name. The first ending is the usual one. */
const ENDINGS: [RegExp, string[]][] = [
  [/^MPEG$/, ["mp3", "mp2"]],
  [/^ADTS/, ["aac"]],
  [/^ogg$/i, ["ogg", "oga", "opus"]],
  [/^flac$/i, ["flac"]],
  [/^wav/i, ["wav"]],
  [/^aiff/i, ["aiff", "aif"]],
  [/m4a|m4b|mp4|isom|dash/i, ["m4a", "m4b"]],
  [/matroska|webm/i, ["mka"]],
  [/^asf/i, ["wma"]],
];

export const AUDIO_ENDINGS = ENDINGS.flatMap(([, endings]) => endings);

/** What a regular file holds, by its content alone. Undefined unless that is audio and no video. */
export async function audioFormat(
  path: string,
): Promise<{ endings: string[]; seconds: number } | undefined> {
  const { parseFile } = await import("music-metadata");
  const file = await open(path);
  try {
    // By its descriptor the file has no ending to mislead.
    const { format } = await parseFile(`/dev/fd/${file.fd}`, { duration: true, skipCovers: true });
    const endings = ENDINGS.find(([name]) => name.test(format.container ?? ""))?.[1];
    if (!endings || !format.sampleRate || !format.duration || format.hasVideo) return undefined;
    return { endings, seconds: format.duration };
  } catch {
    return undefined;
  } finally {
    await file.close();
  }
}
