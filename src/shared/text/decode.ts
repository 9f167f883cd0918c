import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";

/** The library is loaded only for the rare file that needs it, which keeps the commands quick. */
function decode(bytes: Buffer, encoding: string): string {
  if (encoding === "utf-8") return new TextDecoder().decode(bytes);
  const iconv: typeof import("iconv-lite") = createRequire(import.meta.url)("iconv-lite");
  return iconv.decode(bytes, encoding);
}

/** UTF-16 is marked by a BOM, or else gives itself away by the zero halves of ASCII characters. */
function utf16Order(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return undefined;
}

/** One line pasted from elsewhere must not spoil the accents in the rest of a UTF-8 file. */
function decodeEachLine(bytes: Buffer): string {
  const lines = bytes
    .toString("latin1")
    .split("\n")
    .map((line) => Buffer.from(line, "latin1"));
  return lines.map((line) => decode(line, isUtf8(line) ? "utf-8" : "windows-1252")).join("\n");
}

/** Reads a text file as people save it: UTF-8, UTF-16 or Windows-1252, with any line ends. */
export function decodeText(bytes: Buffer): string {
  const encoding = utf16Order(bytes) ?? (isUtf8(bytes) ? "utf-8" : undefined);
  const text = encoding ? decode(bytes, encoding) : decodeEachLine(bytes);
  return text.replace(/\r\n?/g, "\n");
}

/** The lines that hold something, without the spaces around them. */
export function filledLines(text: string): string[] {
  return text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== "");
}
