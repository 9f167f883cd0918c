import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { messageOf, UserError } from "../errors.js";

/** Reads a file, or standard input for `-`, and refuses quickly what is larger than `maxBytes`. */
export async function readLimited(path: string, maxBytes: number): Promise<Buffer> {
  const tooLarge = new Error(`it is larger than the limit of ${maxBytes / 1024 ** 2} MB`);
  async function* limited(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let total = 0;
    for await (const chunk of source) {
      total += chunk.length;
      if (total > maxBytes) throw tooLarge;
      yield chunk;
    }
  }
  try {
    if (path !== "-" && (await stat(path)).size > maxBytes) throw tooLarge;
    return await buffer(limited(path === "-" ? process.stdin : createReadStream(path)));
  } catch (error) {
    throw new UserError(`cannot read ${nameOfInput(path)}: ${messageOf(error)}`);
  }
}

export function nameOfInput(path: string): string {
  return path === "-" ? "standard input" : path;
}
