import { isUtf8 } from "node:buffer";
import { stat } from "node:fs/promises";
import type { Source } from "../../../shared/kinds/audio-context.js";
import { decodeText, filledLines } from "../../../shared/text/decode.js";
import { findFile } from "../find-file.js";

const LOCAL_FILE = /^(file:\/\/|\/)/i;

export interface OutputLine {
  text: string;
  /** Its bytes, where they are not UTF-8. They may be the very name of a file. */
  raw?: Buffer;
}

/** The lines that name something. Each is decoded by itself, as `find` can mix encodings. */
export function outputLines(output: Buffer): OutputLine[] {
  const isUtf16 = output.includes(0);
  const parts = isUtf16
    ? [output]
    : output
        .toString("latin1")
        .split(/[\r\n]+/)
        .map((line) => Buffer.from(line.replace(/^[ \t]+|[ \t]+$/g, ""), "latin1"));
  return parts
    .flatMap((bytes) => {
      const raw = isUtf16 || isUtf8(bytes) ? undefined : bytes;
      return filledLines(decodeText(bytes)).map((text) => ({ text, raw }));
    })
    .filter(({ text }) => !text.startsWith("#EXT"));
}

export async function sourceOfLine({ text, raw }: OutputLine): Promise<Source> {
  if (!LOCAL_FILE.test(text)) return { uri: text };
  const rawPath = raw?.subarray(text.startsWith("/") ? 0 : "file://".length);
  if (rawPath && (await stat(rawPath).catch(() => undefined))) return { path: rawPath };
  return { path: await findFile(text) };
}
