import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdir, rename } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";
import pLimit from "p-limit";
import { messageOf, UserError } from "../../shared/errors.js";
import type { Log } from "../../shared/log.js";
import { layout } from "../services/data-dir.js";
import { type Piece, pieces, TIME_SIGNAL } from "./pieces.js";
import { render, SAMPLE_RATE } from "./synthesizer.js";

export function demoFolders(dataDir: string) {
  const { demo } = layout(dataDir);
  return {
    music: join(demo, "music"),
    jingles: join(demo, "jingles"),
    timeSignal: join(demo, TIME_SIGNAL),
  };
}

async function encode(
  dir: string,
  { file, tags, notes }: Piece,
  signal: AbortSignal,
): Promise<void> {
  signal.throwIfAborted();
  const draft = join(dir, `.${basename(file)}`);
  await mkdir(dirname(join(dir, file)), { recursive: true });
  const args = [
    ...["-v", "error", "-y", "-f", "f32le", "-ar", `${SAMPLE_RATE}`, "-ac", "2", "-i", "-"],
    ...(file.endsWith(".flac") ? ["-sample_fmt", "s16"] : ["-q:a", "4"]),
    ...Object.entries(tags).flatMap(([name, value]) => ["-metadata", `${name}=${value}`]),
  ];
  const encoding = promisify(execFile)("ffmpeg", [...args, draft], { signal });
  encoding.child.stdin?.on("error", () => {}).end(Buffer.from(render(notes).buffer));
  await encoding;
  await rename(draft, join(dir, file));
}

/** Makes whichever of the demo's files are not there. */
export async function makeDemoAudio(dataDir: string, log: Log, signal: AbortSignal): Promise<void> {
  const dir = layout(dataDir).demo;
  const missing = pieces().filter(({ file }) => !existsSync(join(dir, file)));
  if (missing.length === 0) return;
  log.info(`making the demo's audio in ${dir}`);
  const limit = pLimit(Math.min(3, availableParallelism()));
  const results = await Promise.allSettled(
    missing.map((piece) => limit(() => encode(dir, piece, signal))),
  );
  const failed = results.find((result) => result.status === "rejected");
  if (failed) throw new UserError(`cannot make the demo's audio: ${messageOf(failed.reason)}`);
}
