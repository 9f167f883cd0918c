import { readFileSync, statSync } from "node:fs";
import { messageOf, UserError } from "../errors.js";
import { decodeText } from "../text/decode.js";

const MAX_FILE_BYTES = 1024 ** 2;

function readText(file: string): string {
  try {
    if (statSync(file).size > MAX_FILE_BYTES) throw new Error("it is larger than 1 MB");
    return decodeText(readFileSync(file));
  } catch (error) {
    throw new UserError(`cannot read the settings file ${file}: ${messageOf(error)}`);
  }
}

/** A value as a shell or systemd would read it: quotes removed, and a comment after it dropped. */
function unquote(written: string): string {
  const single = /^'(.*)'(?:\s+#.*)?$/.exec(written)?.[1];
  if (single !== undefined) return single;
  const double = /^"(.*)"(?:\s+#.*)?$/.exec(written)?.[1];
  if (double !== undefined) return double.replace(/\\(["\\$`])/g, "$1");
  const json = /^([[{].*[\]}])(?:\s+#.*)?$/.exec(written)?.[1];
  return json ?? written.replace(/\s+#.*$/, "");
}

/** Reads `KEY=value` lines. Keys come back in upper case. */
export function readSettingsFile(file: string): Map<string, string> {
  const values = new Map<string, string>();
  for (const [index, rawLine] of readText(file).split("\n").entries()) {
    const line = rawLine.trim();
    if (line === "" || line.startsWith("#") || line.startsWith(";")) continue;
    const [, key, value = ""] = /^(?:export\s+)?(\w+)\s*=\s*(.*)$/.exec(line) ?? [];
    if (key === undefined) {
      throw new UserError(`${file}, line ${index + 1}: a setting is written as KEY=value`);
    }
    values.set(key.toUpperCase(), unquote(value));
  }
  return values;
}
