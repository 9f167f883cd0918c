import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { UserError } from "../shared/errors.js";
import { decodeText } from "../shared/text/decode.js";
import { readLimited } from "../shared/text/read-input.js";

async function askTwice(): Promise<string> {
  const silent = new Writable({ write: (_chunk, _encoding, done) => done() });
  const prompt = createInterface({ input: process.stdin, output: silent, terminal: true });
  prompt.on("SIGINT", () => process.exit(130));
  const lines = prompt[Symbol.asyncIterator]();
  const ask = async (question: string): Promise<string> => {
    process.stderr.write(question);
    const { value = "" } = await lines.next();
    process.stderr.write("\n");
    return value;
  };
  const [first, second] = [await ask("Password: "), await ask("Once more: ")];
  prompt.close();
  if (first !== second) throw new UserError("the two passwords differ");
  return first;
}

/** From a prompt on a terminal, and otherwise the first line of standard input. */
export async function readPassword(): Promise<string> {
  if (process.stdin.isTTY) return askTwice();
  return decodeText(await readLimited("-", 1024 ** 2)).split("\n")[0] ?? "";
}
