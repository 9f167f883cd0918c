import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";

/** A path for people to read. A name that is not UTF-8 is most likely Windows-1252. */
export function displayPath(path: string | Buffer): string {
  if (typeof path === "string") return path;
  const names = path
    .toString("latin1")
    .split("/")
    .map((name) => Buffer.from(name, "latin1"));
  return names
    .map((name) => (isUtf8(name) ? name.toString() : iconv.decode(name, "windows-1252")))
    .join("/");
}
