import { createHash } from "node:crypto";
import { mkdir, utimes } from "node:fs/promises";
import { codeOf } from "../../../shared/errors.js";
import { authOf, headersFor } from "../../../shared/network/credentials.js";
import { FetchError } from "../../../shared/network/fetch-error.js";
import { formatDuration } from "../../../shared/timegen/duration.js";
import { CacheEntry, type Copy } from "./cache-entry.js";
import { waitForEntryLock } from "./entry-lock.js";
import { cacheDir, keepCacheSwept, sweepCache } from "./sweep-cache.js";
import { updateEntry } from "./transfer.js";
import { canRevalidate } from "./validators.js";
import type { DownloadContext, Wanted } from "./wanted.js";

export interface Downloaded {
  /** The file in the cache. It is sure to exist only during the call that it is passed to. */
  path: string;
  /** Where the redirects led. */
  url: URL;
  contentType: string | undefined;
}

type Use<T> = (file: Downloaded) => Promise<T>;

/** The credentials are part of it, so what one action may fetch is not handed to another. */
function keyOf({ url, identity, credentials, content }: Wanted): string {
  const parts = [content, identity ?? url.href, authOf(url), headersFor(url, credentials)];
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 32);
}

/** A copy that another worker finished while we waited is as new as one that we would fetch. */
function wasJustFetched(before: Copy | undefined, copy: Copy): boolean {
  return copy.complete && !(before?.complete && before.version === copy.version);
}

async function useCurrentCopy<T>(
  wanted: Wanted,
  context: DownloadContext,
  use: Use<T>,
): Promise<T> {
  const { spool, settings } = context;
  await spool.ensure();
  await mkdir(cacheDir(spool), { recursive: true, mode: 0o770 });
  const entry = new CacheEntry(cacheDir(spool), keyOf(wanted));
  const before = await entry.read();
  const lock = await waitForEntryLock(entry, context.signal);
  const late = new AbortController();
  const timer = setTimeout(() => {
    const limit = formatDuration(settings.DOWNLOAD_MAX_TIME);
    late.abort(new FetchError(`it takes longer than ${limit} (DOWNLOAD_MAX_TIME)`, 0));
  }, settings.DOWNLOAD_MAX_TIME * 1000);
  try {
    const signal = AbortSignal.any([context.signal, lock.lost, late.signal]);
    const found = await entry.read();
    const shared = found && wasJustFetched(before, found) && !canRevalidate(found);
    const copy = shared ? found : await updateEntry(entry, wanted, { ...context, signal });
    const path = entry.pathOf(copy);
    await utimes(path, new Date(), new Date());
    return await use({ path, url: new URL(copy.url), contentType: copy.contentType });
  } finally {
    clearTimeout(timer);
    await lock.release();
  }
}

/** Passes a whole and current copy of the URL to `use`. It fetches only what the cache lacks. */
export async function download<T>(
  wanted: Wanted,
  context: DownloadContext,
  use: Use<T>,
): Promise<T> {
  const { spool, settings, log } = context;
  try {
    return await useCurrentCopy(wanted, context, use);
  } catch (error) {
    const code = codeOf(error);
    if (code === "ENOENT") throw new FetchError("its file was removed from the spool", 0);
    const full = code === "ENOSPC" || code === "EDQUOT";
    if (!full || (await sweepCache(spool, { DOWNLOAD_CACHE_SIZE: 0 })) === 0) throw error;
    return await useCurrentCopy(wanted, context, use);
  } finally {
    await keepCacheSwept(spool, settings, log);
  }
}
