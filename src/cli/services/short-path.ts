import { createHash } from "node:crypto";
import { lstatSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { codeOf, UserError } from "../../shared/errors.js";

/** A socket's whole path may take about 100 bytes; this leaves room for `.s.PGSQL.5432`. */
const FIT_FOR_SOCKETS = /^[\w./-]{1,85}$/;

/**
 * A name for `dir` by which its sockets can be reached, and which needs no escaping in a URL or in
 * MPD_HOST: the folder itself where it will do, and otherwise a link to it.
 */
export function shortPath(dir: string): string {
  if (FIT_FOR_SOCKETS.test(dir)) return dir;
  const uid = process.getuid?.();
  const links = `/tmp/rigira-sockets-${uid}`;
  mkdirSync(links, { recursive: true, mode: 0o700 });
  const found = lstatSync(links);
  if (!found.isDirectory() || found.uid !== uid || (found.mode & 0o077) !== 0) {
    throw new UserError(
      `${links} is not this user's private folder. Remove it, or choose a short and plain DATA_DIR`,
    );
  }
  const link = join(links, createHash("sha256").update(dir).digest("hex").slice(0, 16));
  try {
    symlinkSync(dir, link);
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
  }
  return link;
}
