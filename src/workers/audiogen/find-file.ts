import { stat } from "node:fs/promises";
import iconv from "iconv-lite";
import { absolutePath } from "../../shared/config/setting-types.js";

/** A path as a spec or a script gives it: plain, from `~`, or raw after `file://`. */
export function localPath(written: string): string {
  return absolutePath(written.replace(/^file:\/\/(localhost(?=\/))?/i, ""));
}

function percentDecoded(path: string): Buffer {
  const bytes = Buffer.from(path).toString("latin1");
  const decode = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  return Buffer.from(bytes.replace(/%([\da-f]{2})/gi, decode), "latin1");
}

/**
 * The file that a written path means. If there is none by that very name, it tries the other ways
 * in which a disk may spell it, and failing those returns the path as written.
 */
export async function findFile(written: string): Promise<string | Buffer> {
  const path = localPath(written);
  const nameAt = path.lastIndexOf("/") + 1;
  const legacy = (text: string): Buffer => iconv.encode(text, "windows-1252");
  const spellings = [
    path,
    path.normalize("NFC"),
    path.normalize("NFD"),
    Buffer.concat([Buffer.from(path.slice(0, nameAt)), legacy(path.slice(nameAt))]),
    legacy(path),
    ...(/^file:/i.test(written) ? [percentDecoded(path)] : []),
  ];
  for (const spelling of spellings) {
    if (await stat(spelling).catch(() => undefined)) return spelling;
  }
  return path;
}
