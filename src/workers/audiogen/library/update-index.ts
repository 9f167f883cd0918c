import type { Library } from "../../../shared/database/generated/client.js";
import type { Store } from "../../../shared/station/station.js";
import { FolderScanner } from "./folder-scanner.js";
import { MpdScanner } from "./mpd-scanner.js";

const LEASE_MS = 15_000;
/** A library rests this many times as long as a pass that found nothing took, within the limits. */
const REST = { timesThePass: 2000, leastMs: 4000, mostMs: 39_000 };
/** After this many new tracks, PostgreSQL's planner needs new statistics to choose well. */
const ANALYZE_AFTER = 2000;

interface Watch {
  scanner: FolderScanner | MpdScanner;
  dueAtMs: number;
}

/** Lists the libraries in turn, each as often as is cheap. */
export class IndexUpdater {
  readonly #watches = new Map<number, Watch>();

  constructor(private readonly store: Store) {}

  /** Scans those of `libraries` that are due, or all. Returns whether an index changed. */
  async update(libraries: Library[], signal: AbortSignal, { all = false } = {}): Promise<boolean> {
    const ids = new Set(libraries.map(({ id }) => id));
    for (const id of this.#watches.keys()) if (!ids.has(id)) this.#watches.delete(id);
    let changed = false;
    for (const library of libraries) {
      const watch = this.#watchOf(library);
      const startedMs = performance.now();
      if (!all && startedMs < watch.dueAtMs) continue;
      // A library that fails must not keep the others from their turn.
      watch.dueAtMs = startedMs + REST.mostMs;
      const found = await this.#withLease(library.id, (held) => watch.scanner.scan(held, signal));
      const restMs = found ? 0 : (performance.now() - startedMs) * REST.timesThePass;
      watch.dueAtMs = startedMs + Math.min(Math.max(restMs, REST.leastMs), REST.mostMs);
      if (found) await this.#analyzeIfGrown(library);
      changed ||= found;
    }
    return changed;
  }

  #watchOf({ id, type }: Library): Watch {
    const watch = this.#watches.get(id) ?? {
      scanner: type === "mpd" ? new MpdScanner(this.store) : new FolderScanner(this.store, id),
      dueAtMs: 0,
    };
    this.#watches.set(id, watch);
    return watch;
  }

  /** False, with nothing done, while another worker is at this library. */
  async #withLease(id: number, scan: (library: Library) => Promise<boolean>): Promise<boolean> {
    const { db, clock } = this.store;
    const until = (): { busyUntil: Date } => ({ busyUntil: new Date(clock.now() + LEASE_MS) });
    const expired = [{ busyUntil: null }, { busyUntil: { lt: new Date(clock.now()) } }];
    const [library] = await db.library.updateManyAndReturn({
      where: { id, OR: expired },
      data: until(),
    });
    if (!library) return false;
    const renew = (): void =>
      void db.library.updateMany({ where: { id }, data: until() }).catch(() => {});
    const timer = setInterval(renew, LEASE_MS / 3);
    try {
      return await scan(library);
    } finally {
      clearInterval(timer);
      await db.library.updateMany({ where: { id }, data: { busyUntil: null } });
    }
  }

  async #analyzeIfGrown({ id, size }: Library): Promise<void> {
    const { db } = this.store;
    const grown = await db.library.count({ where: { id, size: { gt: size + ANALYZE_AFTER } } });
    if (grown > 0) await db.$executeRaw`ANALYZE library_tracks, library_folders`;
  }
}
