// Measures each piece of audio once, whatever its file is called and wherever it is copied.
import { createHash } from "node:crypto";
import { type FileHandle, open } from "node:fs/promises";
import { availableParallelism } from "node:os";
import pLimit from "p-limit";
import type { AudioContext } from "../../../shared/kinds/audio-context.js";
import { checkFile } from "../inspect-audio.js";
import { analyse } from "./analyse.js";
import type { Measurement, Unreadable } from "./measurement.js";

const BLOCK_BYTES = 256 * 1024;
const MARK_USED_EVERY_MS = 86_400_000;

/** `soon` is for audio on its way to air, and never waits behind the library. */
const LANES = {
  soon: { niceness: 10, limit: pLimit(Math.min(4, Math.max(2, availableParallelism()))) },
  background: { niceness: 19, limit: pLimit(1) },
};

type Result = Measurement | Unreadable;
type Access = Pick<AudioContext, "db" | "clock" | "signal">;
type Lane = keyof typeof LANES;

/** The analyses under way in this process, by lane and hash. */
const running = new Map<string, Promise<Result>>();

async function hashOf(file: FileHandle, signal: AbortSignal): Promise<string> {
  const hash = createHash("sha256");
  const block = Buffer.allocUnsafe(BLOCK_BYTES);
  for (let position = 0; ; ) {
    signal.throwIfAborted();
    const { bytesRead } = await file.read(block, 0, BLOCK_BYTES, position);
    if (bytesRead === 0) return hash.digest("base64url");
    hash.update(block.subarray(0, bytesRead));
    position += bytesRead;
  }
}

async function recall({ db, clock }: Access, hash: string): Promise<Result | undefined> {
  const row = await db?.measurement.findUnique({ where: { hash } });
  if (row && clock.now() - row.usedAt.getTime() > MARK_USED_EVERY_MS) {
    await db?.measurement.updateMany({ where: { hash }, data: { usedAt: new Date(clock.now()) } });
  }
  return row?.result as Result | undefined;
}

function analyseOnce(file: FileHandle, hash: string, access: Access, lane: Lane): Promise<Result> {
  const { db, clock, signal } = access;
  const { niceness, limit } = LANES[lane];
  const key = `${lane} ${hash}`;
  const analysis =
    running.get(key) ??
    limit(async () => {
      const result = await analyse({ file, signal, niceness });
      const data = { hash, result, usedAt: new Date(clock.now()) };
      await db?.measurement.createMany({ data, skipDuplicates: true });
      return result;
    }).finally(() => running.delete(key));
  running.set(key, analysis);
  return analysis;
}

/** `onAnalysis` is called if the file is new, so that the answer will take a while. */
export async function measureFile(
  path: string | Buffer,
  access: Access,
  lane: Lane,
  onAnalysis?: () => void,
): Promise<Result> {
  await checkFile(path);
  const file = await open(path);
  try {
    const hash = await hashOf(file, access.signal);
    const known = await recall(access, hash);
    if (known) return known;
    onAnalysis?.();
    return await analyseOnce(file, hash, access, lane);
  } finally {
    await file.close();
  }
}
