// What the cache holds of one URL: `KEY.json` describes the copy in `KEY.VERSION.data`.
import { randomBytes } from "node:crypto";
import { readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";

const copySchema = z.object({
  /** New for each transfer that starts from nothing, so two versions never share a file. */
  version: z.string().regex(/^[\da-f]+$/),
  complete: z.boolean(),
  /** Where the redirects led. */
  url: z.string(),
  etag: z.string().optional(),
  lastModified: z.string().optional(),
  contentType: z.string().optional(),
  totalBytes: z.number().optional(),
  /** Whether the bytes on disk are the bytes that were sent, so that a range fits onto them. */
  verbatim: z.boolean(),
});

export type Copy = z.output<typeof copySchema>;
export type StoredCopy = Copy & { bytes: number };

export function newVersion(): string {
  return randomBytes(8).toString("hex");
}

export class CacheEntry {
  /** What its files' names start with, and what is locked. */
  readonly stem: string;

  constructor(dir: string, key: string) {
    this.stem = join(dir, key);
  }

  pathOf({ version }: Copy): string {
    return `${this.stem}.${version}.data`;
  }

  /** Undefined if there is no copy, or if its files are damaged. */
  async read(): Promise<StoredCopy | undefined> {
    try {
      const copy = copySchema.parse(JSON.parse(await readFile(`${this.stem}.json`, "utf8")));
      const { size } = await stat(this.pathOf(copy));
      return copy.complete && size !== copy.totalBytes ? undefined : { ...copy, bytes: size };
    } catch {
      return undefined;
    }
  }

  async write(copy: Copy): Promise<void> {
    const draft = `${this.stem}.${newVersion()}.draft`;
    try {
      await writeFile(draft, JSON.stringify(copy));
      await rename(draft, `${this.stem}.json`);
    } catch (error) {
      await rm(draft, { force: true });
      throw error;
    }
  }

  async remove(copy: Copy): Promise<void> {
    await rm(`${this.stem}.json`, { force: true });
    await rm(this.pathOf(copy), { force: true });
  }
}
