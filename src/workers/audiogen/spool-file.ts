import { constants, copyFile, link } from "node:fs/promises";
import { codeOf, messageOf } from "../../shared/errors.js";
import type { Item } from "../../shared/items/item.js";
import type { Problem } from "../../shared/kinds/audio-context.js";
import type { Owner, Spool } from "../../shared/spool/spool.js";
import { checkFile, inspectAudio } from "./inspect-audio.js";

const CAUSES: Record<string, string> = {
  ENOENT: "it does not exist",
  ENOTDIR: "it does not exist",
  EACCES: "permission is denied",
  ELOOP: "it is a loop of symbolic links",
  ENOSPC: "the spool's disk is full",
  EDQUOT: "the spool's disk is full",
};

/** Why the file named `origin` cannot air, in a station manager's words. */
export function fileProblem(origin: string, error: unknown): Problem {
  const code = codeOf(error) ?? "";
  const message = `${origin}: ${CAUSES[code] ?? messageOf(error)}`;
  const full = code === "ENOSPC" || code === "EDQUOT";
  return full ? { message, retryAfterMs: 0, untilGrace: true } : { message };
}

/** Puts a copy of a local file in the spool, or throws if it is not audio. */
export async function spoolFile(
  source: { path: string | Buffer; link?: boolean },
  target: { spool: Spool; owner: Owner; signal: AbortSignal },
): Promise<Omit<Item, "origin">> {
  await checkFile(source.path);
  const { name, durationSeconds, tags } = await target.spool.write(target.owner, async (copy) => {
    const copyIt = (): Promise<void> => copyFile(source.path, copy, constants.COPYFILE_FICLONE);
    await (source.link ? link(source.path, copy).catch(copyIt) : copyIt());
    return inspectAudio(copy, target.signal);
  });
  return { type: "spool", location: name, durationSeconds, ...tags };
}
