import { existsSync } from "node:fs";
import { decodeText } from "../shared/text/decode.js";
import { parseJson } from "../shared/text/json.js";
import { nameOfInput, readLimited } from "../shared/text/read-input.js";

const MAX_SPEC_BYTES = 1024 ** 2;

/** SPEC is a file, `-` for standard input, or the JSON itself. */
export async function readSpec(argument: string): Promise<unknown> {
  if (argument.trimStart().startsWith("{") && !existsSync(argument))
    return parseJson(argument, "SPEC");
  return parseJson(decodeText(await readLimited(argument, MAX_SPEC_BYTES)), nameOfInput(argument));
}
