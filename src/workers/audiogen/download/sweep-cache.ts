import { lstat, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Settings } from "../../../shared/config/settings.js";
import { messageOf } from "../../../shared/errors.js";
import type { Log } from "../../../shared/log.js";
import type { Spool } from "../../../shared/spool/spool.js";
import { CacheEntry } from "./cache-entry.js";
import { tryLockEntry } from "./entry-lock.js";

/** Longer than any pause between two rounds of one download. */
const ABANDONED_AFTER_MS = 3600_000;
/** A file takes a block however small it is. Counting that bounds the number of files too. */
const MIN_FILE_BYTES = 4096;
const SWEEP_AGAIN_MS = 300_000;
const OWN_NAME = /^([\da-f]{32})\.(json|lock|[\da-f]+\.(data|draft))$/;

interface Usage {
  entry: CacheEntry;
  paths: string[];
  bytes: number;
  usedAtMs: number;
  /** Whether the spool has a hard link to it, so that removing it would free nothing. */
  linked: boolean;
  locked: boolean;
}

export function cacheDir(spool: Spool): string {
  return spool.sidePath("cache");
}

/** The least recently used comes first. */
async function survey(dir: string): Promise<Usage[]> {
  const byKey = new Map<string, Usage>();
  for (const name of await readdir(dir).catch(() => [])) {
    const key = OWN_NAME.exec(name)?.[1];
    const file = key && (await lstat(join(dir, name)).catch(() => undefined));
    if (!key || !file) continue;
    const usage = byKey.get(key) ?? {
      entry: new CacheEntry(dir, key),
      paths: [],
      bytes: 0,
      usedAtMs: 0,
      linked: false,
      locked: false,
    };
    byKey.set(key, usage);
    if (file.isDirectory()) {
      usage.locked = true;
      continue;
    }
    usage.paths.push(join(dir, name));
    usage.bytes += Math.max(file.size, MIN_FILE_BYTES);
    usage.usedAtMs = Math.max(usage.usedAtMs, file.mtimeMs);
    usage.linked ||= file.nlink > 1;
  }
  return [...byKey.values()].sort((a, b) => a.usedAtMs - b.usedAtMs);
}

/** Removes what is of no more use, or with `evict` everything. False if the entry is in use. */
async function clear({ entry, paths, usedAtMs }: Usage, evict: boolean): Promise<boolean> {
  // A full disk may have no room for a lock. Whoever loses a file then fetches it again.
  const lock = await tryLockEntry(entry).catch(() => ({ release: async () => {} }));
  if (!lock) return false;
  try {
    const copy = await entry.read();
    const keep = copy && !evict && (copy.complete || Date.now() - usedAtMs < ABANDONED_AFTER_MS);
    const kept = keep ? [`${entry.stem}.json`, entry.pathOf(copy)] : [];
    for (const path of paths) if (!kept.includes(path)) await rm(path, { force: true });
    return true;
  } finally {
    await lock.release();
  }
}

async function isUntidy({ entry, paths, locked, usedAtMs }: Usage): Promise<boolean> {
  if (locked || paths.length !== 2) return true;
  return Date.now() - usedAtMs >= ABANDONED_AFTER_MS && !(await entry.read())?.complete;
}

/**
 * Evicts the least recently used downloads until the cache fits its limit, and removes what killed
 * workers left. Returns the bytes evicted.
 */
export async function sweepCache(
  spool: Spool,
  settings: Pick<Settings, "DOWNLOAD_CACHE_SIZE">,
): Promise<number> {
  const usages = await survey(cacheDir(spool));
  const totalBytes = usages.reduce((sum, { bytes, linked }) => sum + (linked ? 0 : bytes), 0);
  let evictedBytes = 0;
  for (const usage of usages) {
    if (!usage.linked && totalBytes - evictedBytes > settings.DOWNLOAD_CACHE_SIZE) {
      if (await clear(usage, true)) evictedBytes += usage.bytes;
    } else if (await isUntidy(usage)) {
      await clear(usage, false);
    }
  }
  return evictedBytes;
}

const timers = new Map<string, NodeJS.Timeout>();

/** Sweeps now and then every few minutes, since a file can be evicted only once it has aired. */
export async function keepCacheSwept(spool: Spool, settings: Settings, log: Log): Promise<void> {
  const sweep = (): Promise<unknown> =>
    sweepCache(spool, settings).catch((error: unknown) =>
      log.warn(`cannot tidy the download cache: ${messageOf(error)}`),
    );
  clearInterval(timers.get(cacheDir(spool)));
  timers.set(cacheDir(spool), setInterval(sweep, SWEEP_AGAIN_MS).unref());
  await sweep();
}
