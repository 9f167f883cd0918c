import { randomBytes } from "node:crypto";
import { createWriteStream } from "node:fs";
import { constants, copyFile, link, mkdir, opendir, rm, stat } from "node:fs/promises";
import { join, parse } from "node:path";
import { pipeline } from "node:stream/promises";
import { Conflict, codeOf } from "../../shared/errors.js";
import { AUDIO_ENDINGS, isSameFormat } from "../../shared/items/audio-formats.js";
import { HttpError } from "../api/problems.js";
import { audioFormat } from "./audio-format.js";

const MAX_SAME_NAME = 1000;
const PART_NAME = /^\.upload-[\da-f]{16}\.part$/;
const ABANDONED_MS = 3_600_000;

export function tooLarge(maxBytes: number): HttpError {
  const megabytes = Number((maxBytes / 1024 ** 2).toPrecision(3));
  return new HttpError(
    413,
    `the file is larger than the limit of ${megabytes} MB (UPLOAD_MAX_SIZE)`,
  );
}

async function* upTo(maxBytes: number, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    if (bytes > maxBytes) throw tooLarge(maxBytes);
    yield chunk;
  }
}

/** Only a process that was killed in the middle of an upload leaves these. */
async function removeAbandoned(folder: string): Promise<void> {
  for await (const { name } of await opendir(folder)) {
    if (!PART_NAME.test(name)) continue;
    const path = join(folder, name);
    const file = await stat(path).catch(() => undefined);
    if (file && Date.now() - file.mtimeMs > ABANDONED_MS) await rm(path, { force: true });
  }
}

/** Unlike a rename, both ways refuse a name that is taken. Some file systems have no links. */
async function placeIfFree(from: string, to: string): Promise<boolean> {
  try {
    await link(from, to).catch(() => copyFile(from, to, constants.COPYFILE_EXCL));
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  }
}

/** Stores audio in `folder`, with an ending that fits its content and a number if the name is taken. */
export async function storeUpload(
  chunks: AsyncIterable<Buffer>,
  { folder, name, maxBytes }: { folder: string; name: string; maxBytes: number },
): Promise<{ path: string; seconds: number | undefined }> {
  await mkdir(folder, { recursive: true });
  await removeAbandoned(folder);
  const part = join(folder, `.upload-${randomBytes(8).toString("hex")}.part`);
  const file = createWriteStream(part, { flags: "wx", mode: 0o644 });
  const closed = new Promise<void>((resolve) => file.on("close", resolve));
  try {
    await pipeline(upTo(maxBytes, chunks), file);
    const format = await audioFormat(part);
    if (!format)
      throw new HttpError(415, `${name} is not audio; use MP3, AAC, Ogg, Opus, FLAC, WAV or AIFF`);
    const written = parse(name).ext.slice(1).toLowerCase();
    const stem = AUDIO_ENDINGS.includes(written) ? parse(name).name : name;
    const ending = isSameFormat(written, format.extension) ? written : format.extension;
    for (let number = 1; number <= MAX_SAME_NAME; number++) {
      const path = join(folder, `${stem}${number > 1 ? ` (${number})` : ""}.${ending}`);
      if (await placeIfFree(part, path)) return { path, seconds: format.durationSeconds };
    }
    throw new Conflict(`${MAX_SAME_NAME} files are named ${name} already; choose another name`);
  } finally {
    await closed;
    await rm(part, { force: true });
  }
}
