import { stat, statfs } from "node:fs/promises";
import { OPEN_STATES } from "../../shared/schedule/occurrences.js";
import type { Station } from "../../shared/station/station.js";

/** How long a file may lie unclaimed: filler may be on its way from a worker, a preview being heard. */
const UNCLAIMED_MS = { filler: 60_000, preview: 3_600_000 };

/** Deletes the spool files that neither MPD nor a pending occurrence needs. */
export class SpoolSweeper {
  /** When each file that nothing claims was first seen, on the monotonic clock. */
  #unclaimedSince = new Map<string, number>();

  constructor(private readonly station: Station) {}

  /** `claimed` gives the names in use, or undefined while the player cannot be sure of them. */
  async sweep(claimed: () => Set<string> | undefined): Promise<void> {
    const { spool, db } = this.station;
    const names = await spool.names();
    const owners = names
      .map((name) => spool.ownerOf(name))
      .filter((owner) => typeof owner === "number");
    const where = { id: { in: owners }, state: { in: OPEN_STATES } };
    const open =
      owners.length === 0 ? [] : await db.occurrence.findMany({ where, select: { id: true } });
    const inUse = claimed();
    if (!inUse) return;

    const nowMs = performance.now();
    const since = new Map<string, number>();
    const unwanted = names.filter((name) => {
      const owner = spool.ownerOf(name) ?? "preview";
      // A file that was in use and is no longer is on its way to nobody.
      const firstMs = inUse.has(name)
        ? Number.NEGATIVE_INFINITY
        : (this.#unclaimedSince.get(name) ?? nowMs);
      since.set(name, firstMs);
      if (inUse.has(name)) return false;
      if (typeof owner === "number") return !open.some(({ id }) => id === owner);
      return nowMs - firstMs > UNCLAIMED_MS[owner];
    });
    this.#unclaimedSince = since;
    await spool.remove(await this.#withoutGrowing(unwanted));
  }

  async checkDisk(): Promise<void> {
    const { spool, settings, alerts } = this.station;
    const { bavail, bsize } = await statfs(spool.dir);
    const free = `${Math.round((bavail * bsize) / 1024 ** 2)} MB`;
    const isLow = bavail * bsize < settings.LOW_DISK_SPACE;
    alerts.set(
      "low_disk",
      isLow ? `only ${free} is free for the spool in ${spool.dir}` : undefined,
    );
  }

  /** A worker may still be writing an unfinished file. */
  async #withoutGrowing(names: string[]): Promise<string[]> {
    const { spool, clock } = this.station;
    const settled: string[] = [];
    for (const name of names) {
      const file = name.endsWith(".part")
        ? await stat(spool.path(name)).catch(() => undefined)
        : undefined;
      if (!file || Math.abs(clock.now() - file.ctimeMs) > 10_000) settled.push(name);
    }
    return settled;
  }
}
