// A backup is gzip over JSON lines: a header, then for each table a heading and its rows, then an
// end mark. A row is a list of PostgreSQL's own text forms, which lose nothing.
import { createReadStream, createWriteStream } from "node:fs";
import { realpath, rename, rm, stat } from "node:fs/promises";
import { pipeline as connect } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { z } from "zod";
import { codeOf, messageOf, UserError } from "../../../shared/errors.js";

export const FORMAT = "rigira-backup-1";
const MAX_LINE_CHARS = 256 * 1024 ** 2;

const header = z.object({
  format: z.literal(FORMAT),
  created_at: z.string(),
  migrations: z.array(z.string()).min(1),
  sequences: z.record(z.string(), z.string().regex(/^-?\d+$/)),
});
const heading = z.object({ table: z.string(), columns: z.array(z.string()) });
const row = z.array(z.string().nullable());
const endMark = z.object({ rows: z.number() });
const bodyLine = z.union([row, heading, endMark]);

export type Header = z.output<typeof header>;
export type Heading = z.output<typeof heading>;
export type Row = z.output<typeof row>;
export type Line = Header | z.output<typeof bodyLine>;

function isFileError(error: unknown): boolean {
  return error instanceof Error && "syscall" in error;
}

/** Replaces `file` only once the whole backup is on disk. It holds secrets, so it is private. */
export async function writeBackupFile(
  file: string,
  batches: AsyncIterable<Line[]>,
  signal?: AbortSignal,
): Promise<void> {
  const found = await stat(file).catch(() => undefined);
  if (found && !found.isFile())
    throw new UserError(`${file} is not a plain file. Name a file to write the backup to`);
  const target = found ? await realpath(file) : file;
  const draft = `${target}.${process.pid}.part`;
  async function* lines() {
    for await (const batch of batches)
      yield batch.map((item) => `${JSON.stringify(item)}\n`).join("");
  }
  try {
    const output = createWriteStream(draft, { mode: 0o600, flags: "wx", flush: true });
    await pipeline(lines, createGzip(), output, { signal });
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw isFileError(error) ? new UserError(`cannot write ${file}: ${messageOf(error)}`) : error;
  }
}

async function* linesOf(file: string): AsyncGenerator<string> {
  let rest = "";
  for await (const text of connect(createReadStream(file), createGunzip(), () => {}).setEncoding(
    "utf8",
  )) {
    const lines = (text as string).split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    if (rest.length > MAX_LINE_CHARS) throw new Error("a line is too long");
    yield* lines;
  }
  if (rest !== "") throw new Error("it ends too soon");
}

/** The header, headings and rows of a backup. It throws, at the latest at the end, on any damage. */
export async function* readBackupFile(file: string): AsyncGenerator<Header | Heading | Row> {
  let state: "start" | "body" | "end" = "start";
  let width: number | undefined;
  let rows = 0;
  try {
    for await (const line of linesOf(file)) {
      if (state === "end") throw new Error("it goes on after its end");
      const item: Line = (state === "start" ? header : bodyLine).parse(JSON.parse(line));
      state = "rows" in item ? "end" : "body";
      if ("rows" in item) {
        if (item.rows !== rows) throw new Error("rows are missing");
        continue;
      }
      if ("columns" in item) width = item.columns.length;
      if (Array.isArray(item) && item.length !== width)
        throw new Error("a row does not fit its table");
      if (Array.isArray(item)) rows++;
      yield item;
    }
    if (state !== "end") throw new Error("it ends too soon");
  } catch (error) {
    if (isFileError(error)) throw new UserError(`cannot read ${file}: ${messageOf(error)}`);
    if (state === "start" && codeOf(error) !== "Z_BUF_ERROR") {
      throw new UserError(
        `${file} is damaged, or is not a file that \`rigira backup\` wrote. Nothing was changed. ` +
          "A schedule in JSON is read by `rigira import`",
      );
    }
    const cause =
      error instanceof z.ZodError || error instanceof SyntaxError
        ? "a line is garbled"
        : messageOf(error);
    throw new UserError(`${file} is damaged: ${cause}. Nothing was changed. Use another backup`);
  }
}

/** Reads the whole backup to see that it is sound, and gives its header. */
export async function checkBackupFile(file: string): Promise<Header> {
  let first: unknown;
  for await (const item of readBackupFile(file)) first ??= item;
  return header.parse(first);
}
