import { randomBytes } from "node:crypto";
import { chmod, mkdir, readdir, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Settings } from "../config/settings.js";
import { messageOf, UserError } from "../errors.js";

/** What a spool file was made for: an occurrence, by its id, the filler, or a preview. */
export type Owner = number | "filler" | "preview";

/**
 * The folder that workers and the player share. A file is named `STATION-OWNER-RANDOM.EXT`, so its
 * name cannot be guessed, and files of any other name are never touched.
 */
export class Spool {
  readonly #ownName: RegExp;

  constructor(
    readonly dir: string,
    readonly stationId: string,
  ) {
    this.#ownName = new RegExp(`^${stationId}-(\\d+|filler|preview)-[\\da-f]{32}\\.\\w+$`);
  }

  static of(settings: Settings, stationId: string): Spool {
    return new Spool(settings.SPOOL_DIR ?? join(settings.TMPDIR, `rigira-${stationId}`), stationId);
  }

  /** Makes the folder if it is missing, readable by an MPD that runs as another user. */
  async ensure(): Promise<void> {
    try {
      const created = await mkdir(this.dir, { recursive: true });
      if (created !== undefined) await chmod(this.dir, 0o755);
    } catch (error) {
      throw new UserError(`cannot make the spool: ${messageOf(error)}; check SPOOL_DIR or TMPDIR`);
    }
  }

  /** Undefined for a name that is not one of this station's files. */
  ownerOf(name: string): Owner | undefined {
    const owner = this.#ownName.exec(name)?.[1];
    if (owner === undefined || owner === "filler" || owner === "preview") return owner;
    return Number(owner);
  }

  path(name: string): string {
    if (this.ownerOf(name) === undefined) throw new Error(`${name} is not a spool file`);
    return join(this.dir, name);
  }

  /** A place in the spool for something that is not an item, such as the download cache. */
  sidePath(subject: string): string {
    return join(this.dir, `${this.stationId}.${subject}`);
  }

  /**
   * Has `fill` write a file under a temporary name, then renames it to the extension that `fill`
   * returns. A failure leaves nothing behind.
   */
  async write<T extends { extension: string }>(
    owner: Owner,
    fill: (temporaryPath: string) => Promise<T>,
  ): Promise<T & { name: string }> {
    await this.ensure();
    const stem = `${this.stationId}-${owner}-${randomBytes(16).toString("hex")}`;
    const temporaryPath = this.path(`${stem}.part`);
    try {
      const result = await fill(temporaryPath);
      const name = `${stem}.${result.extension}`;
      await chmod(temporaryPath, 0o644);
      await rename(temporaryPath, this.path(name));
      return { ...result, name };
    } catch (error) {
      await rm(temporaryPath, { force: true });
      throw error;
    }
  }

  /** This station's files, unfinished ones too. */
  async names(): Promise<string[]> {
    await this.ensure();
    return (await readdir(this.dir)).filter((name) => this.#ownName.test(name));
  }

  async remove(names: Iterable<string>): Promise<void> {
    await Promise.all([...names].map((name) => rm(this.path(name), { force: true })));
  }
}
