// Brings one cache entry up to date. The caller holds its lock.
import { statfs } from "node:fs/promises";
import { dirname } from "node:path";
import { BROKE, FetchError, LiveStream } from "../../../shared/network/fetch-error.js";
import { type Answer, openUrl } from "../../../shared/network/open-url.js";
import { statusError } from "../../../shared/network/status-error.js";
import type { CacheEntry, Copy, StoredCopy } from "./cache-entry.js";
import { isCutShort } from "./cut-short.js";
import { announcesLive } from "./live-check.js";
import { saveBody } from "./save-body.js";
import { checkSize } from "./size-limit.js";
import {
  canResume,
  conditionsFor,
  continues,
  isUnchanged,
  newCopy,
  rangeOf,
} from "./validators.js";
import type { DownloadContext, Wanted } from "./wanted.js";

/** Bounds the requests of one round against a server that gives a few bytes at a time. */
const MAX_REQUESTS = 100;

interface Transfer extends DownloadContext {
  entry: CacheEntry;
  wanted: Wanted;
}

async function checkRoom({ entry }: Transfer, bytes: number): Promise<void> {
  const { bavail, bsize, blocks } = await statfs(dirname(entry.stem));
  // Some network file systems report no size at all.
  if (blocks === 0 || bytes <= bavail * bsize) return;
  throw Object.assign(new Error("the file does not fit on the disk"), { code: "ENOSPC" });
}

function endsByClosing({ headers }: Answer): boolean {
  return !("content-length" in headers || "transfer-encoding" in headers);
}

async function receive(transfer: Transfer, answer: Answer, copy: Copy): Promise<Copy> {
  const { entry, wanted, settings, signal } = transfer;
  const path = entry.pathOf(copy);
  const { totalBytes } = copy;
  const startByte = answer.status === 206 ? (rangeOf(answer)?.start ?? 0) : 0;
  checkSize(totalBytes ?? 0, wanted.content, settings);
  await checkRoom(transfer, (totalBytes ?? 0) - startByte);
  await entry.write(copy);
  const bytes = await saveBody(answer, { path, startByte, totalBytes }, wanted, transfer);
  const short =
    totalBytes === undefined
      ? wanted.content === "audio" && endsByClosing(answer) && (await isCutShort(path, signal))
      : bytes < totalBytes;
  if (short) throw new FetchError(BROKE, 0);
  signal.throwIfAborted();
  const whole = { ...copy, complete: true, totalBytes: bytes };
  await entry.write(whole);
  return whole;
}

/** What the answer's body is to be written to; undefined if it fits nothing that we have. */
function targetOf(held: StoredCopy | undefined, answer: Answer): Copy | undefined {
  if (held && continues(held, answer)) return { ...held, totalBytes: rangeOf(answer)?.totalBytes };
  const fromStart =
    answer.status === 206 ? rangeOf(answer)?.start === 0 : [200, 203].includes(answer.status);
  return fromStart ? newCopy(answer) : undefined;
}

/** One request. Undefined means that the copy in hand was dropped, and another request is due. */
async function request(
  transfer: Transfer,
  held: StoredCopy | undefined,
): Promise<Copy | undefined> {
  const { entry, wanted, settings, signal, clock } = transfer;
  const conditions = conditionsFor(held);
  const compressible = wanted.content === "document" && !conditions.range;
  const answer = await openUrl(wanted.url, {
    settings,
    signal,
    credentials: wanted.credentials,
    headers: { ...conditions, "accept-encoding": compressible ? "gzip, br" : "identity" },
    originConnections: settings.DOWNLOAD_ORIGIN_CONNECTIONS,
  });
  try {
    if (held && isUnchanged(held, answer)) return { ...held, url: answer.url.href };
    const copy = targetOf(held, answer);
    const misfit = held && [206, 304, 412, 416].includes(answer.status);
    if (!copy && !misfit) throw statusError(answer, clock.now());
    if (announcesLive(answer.headers)) throw new LiveStream();
    if (held && held.version !== copy?.version) await entry.remove(held);
    if (!copy) return undefined;
    return await receive(transfer, answer, copy).catch(async (error: unknown) => {
      const passing = signal.aborted || (error instanceof FetchError && error.retryAfterMs === 0);
      const left = await entry.read();
      if (!passing || !left || !canResume(left)) await entry.remove(copy);
      throw error;
    });
  } finally {
    answer.close();
  }
}

/** Returns a whole, current copy. A broken transfer goes on at once for as long as it gains. */
export async function updateEntry(
  entry: CacheEntry,
  wanted: Wanted,
  context: DownloadContext,
): Promise<Copy> {
  let held = await entry.read();
  let mostBytes = held?.complete ? 0 : (held?.bytes ?? 0);
  for (let requests = 1; requests <= MAX_REQUESTS; requests++) {
    try {
      const copy = await request({ ...context, entry, wanted }, held);
      if (copy) return copy;
      held = undefined;
    } catch (error) {
      context.signal.throwIfAborted();
      held = await entry.read();
      if (!held || !canResume(held) || held.bytes <= mostBytes) throw error;
      mostBytes = held.bytes;
    }
  }
  throw new FetchError(`the connection broke ${MAX_REQUESTS} times before the end`, 0);
}
