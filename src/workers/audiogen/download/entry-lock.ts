// One process at a time works on a cache entry, on whichever host it runs.
import { setTimeout as delay } from "node:timers/promises";
import { codeOf } from "../../../shared/errors.js";
import { FetchError } from "../../../shared/network/fetch-error.js";
import type { CacheEntry } from "./cache-entry.js";

const HEARTBEAT_MS = 1000;
const STALE_MS = 5000;
const POLL_MS = 100;

export interface EntryLock {
  /** Aborts if this process was frozen for so long that another took the lock. */
  lost: AbortSignal;
  release(): Promise<void>;
}

/** Undefined while a living process holds the lock. */
export async function tryLockEntry(entry: CacheEntry): Promise<EntryLock | undefined> {
  const { lock } = await import("proper-lockfile");
  const lost = new AbortController();
  try {
    const release = await lock(entry.stem, {
      realpath: false,
      stale: STALE_MS,
      update: HEARTBEAT_MS,
      onCompromised: () => lost.abort(new FetchError("another worker took the download over", 0)),
    });
    return { lost: lost.signal, release: () => release().catch(() => {}) };
  } catch (error) {
    if (codeOf(error) === "ELOCKED") return undefined;
    throw error;
  }
}

export async function waitForEntryLock(entry: CacheEntry, signal: AbortSignal): Promise<EntryLock> {
  for (;;) {
    const lock = await tryLockEntry(entry);
    if (lock) return lock;
    await delay(POLL_MS, undefined, { signal });
  }
}
