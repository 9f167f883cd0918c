import { open, rename, stat } from "node:fs/promises";
import { extname } from "node:path";
import { codeOf, messageOf } from "../../../shared/errors.js";
import type { Item } from "../../../shared/items/item.js";
import type { Job } from "../generate.js";
import { measureFile } from "./measure-file.js";
import { airingOf, gainDb, type Measurement, type Unreadable } from "./measurement.js";
import { rewrap, seeksBadly } from "./rewrap.js";

/** The work on one spool file. The item can be taken at any moment, with what is done by then. */
export class Levelling {
  readonly #path: string;
  readonly #extension: string;
  #result: Measurement | Unreadable | undefined;
  #cutSeconds = 0;
  #taken = false;

  constructor(
    readonly item: Item,
    private readonly airsAtMs: number,
    private readonly job: Job,
  ) {
    this.#path = job.spool.path(item.location);
    this.#extension = extname(item.location).slice(1);
  }

  /** It never throws: audio that cannot be levelled airs as it is. */
  async run(onAnalysis: () => void): Promise<void> {
    const { job } = this;
    try {
      this.#result = await measureFile(this.#path, job, "soon", onAnalysis);
      if (!("problem" in this.#result)) await this.#rewrite(this.#result);
    } catch (error) {
      const isGone = codeOf(error) === "ENOENT" && !messageOf(error).startsWith("spawn");
      if (isGone || job.signal.aborted) return;
      job.log.warn(`${this.item.origin} airs at its own loudness: ${messageOf(error)}`);
    }
  }

  /** After this the file may still get its gain, but nothing is cut from it. */
  take(): Item | Unreadable {
    this.#taken = true;
    if (!this.#result || "problem" in this.#result) return this.#result ?? this.item;
    const { range, durationSeconds } = this.#airing(this.#result);
    if (!range) return { ...this.item, durationSeconds };
    const startSeconds = seeksBadly(this.#extension) ? 0 : range.startSeconds;
    const endSeconds = Math.round((range.endSeconds - this.#cutSeconds) * 1000) / 1000;
    const airs = startSeconds === range.startSeconds ? durationSeconds : endSeconds;
    return { ...this.item, range: { startSeconds, endSeconds }, durationSeconds: airs };
  }

  #airing(measurement: Measurement): ReturnType<typeof airingOf> {
    const trim = this.job.settings.TRIM_SILENCE ?? false;
    return airingOf(measurement, this.item.durationSeconds, trim);
  }

  /** The new copy takes the item's name by a rename, so a hard link is never written through. */
  async #rewrite(measurement: Measurement): Promise<void> {
    const { spool, settings, owner, signal, clock } = this.job;
    const [extension, target] = [this.#extension, settings.LOUDNESS_TARGET];
    const cuts = seeksBadly(extension) && !this.#taken;
    const cutSeconds = cuts ? (this.#airing(measurement).range?.startSeconds ?? 0) : 0;
    const truePeakDb = measurement.truePeakDb ?? 0;
    const gain = target === undefined ? undefined : { db: gainDb(measurement, target), truePeakDb };
    if (!gain && cutSeconds === 0) return;

    const file = await open(this.#path);
    const { name } = await spool
      .write(owner, async (copyPath) => {
        await rewrap(file, copyPath, { extension, gain, cutSeconds }, signal);
        return { extension };
      })
      .finally(() => file.close());
    const isThere = await stat(this.#path).catch(() => undefined);
    // An MPD that fetches the spool over HTTP must not find another file in the middle of a song.
    const mayBePlaying =
      settings.SPOOL_HTTP_ADDRESS !== undefined && this.#taken && clock.now() > this.airsAtMs;
    const cutTooLate = cutSeconds > 0 && this.#taken;
    if (isThere && !mayBePlaying && !cutTooLate) {
      this.#cutSeconds = cutSeconds;
      return rename(spool.path(name), this.#path);
    }
    await spool.remove([name]);
    if (cutTooLate) await this.#rewrite(measurement);
  }
}
