// The slow part of indexing: the tags of each file, and then its loudness and silence.
import { codeOf } from "../../../shared/errors.js";
import type { Tags } from "../../../shared/items/item.js";
import type { Store } from "../../../shared/station/station.js";
import { inspectAudio } from "../inspect-audio.js";
import { measureFile } from "../loudness/measure-file.js";
import { airingOf, measures } from "../loudness/measurement.js";
import { fileProblem } from "../spool-file.js";
import { originOfPath, Stage } from "./track.js";

const BATCH_SIZE = { [Stage.listed]: 50, [Stage.tagged]: 4 };
/** These say nothing about the file, which is tried again later. */
const PASSING_TROUBLE = /^(EIO|EMFILE|ENFILE|ENOMEM|EAGAIN|ESTALE|ETIMEDOUT)$/;

type Unfinished = keyof typeof BATCH_SIZE;

interface File {
  id: number;
  path: Buffer;
  stamp: string;
}

interface Finding extends Tags {
  stage: number;
  problem?: string;
  seconds?: number;
  sound?: number;
}

/** A run of files from a random place, so that several workers seldom read the same. */
async function nextFiles({ db }: Store, libraryId: number, stage: Unfinished): Promise<File[]> {
  const rows = await db.$queryRaw<File[]>`
    SELECT id, path, stamp FROM library_tracks
    WHERE library_id = ${libraryId} AND stage = ${stage} AND id >= (
      SELECT floor(min(id) + greatest(0, max(id) - min(id) - ${BATCH_SIZE[stage]}) * ${Math.random()}::float8)::int
      FROM library_tracks WHERE library_id = ${libraryId} AND stage = ${stage})
    ORDER BY id LIMIT ${BATCH_SIZE[stage]}`;
  return rows.map((row) => ({ ...row, path: Buffer.from(row.path) }));
}

async function readTags({ path }: File, signal: AbortSignal): Promise<Finding> {
  try {
    const { tags, durationSeconds } = await inspectAudio(path, signal);
    return { ...tags, stage: Stage.tagged, seconds: durationSeconds };
  } catch (error) {
    if (signal.aborted || PASSING_TROUBLE.test(codeOf(error) ?? "")) throw error;
    return { stage: Stage.bad, problem: fileProblem(originOfPath(path), error).message };
  }
}

async function measure(store: Store, file: File, signal: AbortSignal): Promise<Finding> {
  const tagged = await readTags(file, signal);
  if (tagged.problem) return tagged;
  const result = await measureFile(file.path, { ...store, signal }, "background");
  if ("problem" in result) {
    return { stage: Stage.bad, problem: `${originOfPath(file.path)}: ${result.problem}` };
  }
  const [seconds, sound] = [false, true].map(
    (trim) => airingOf(result, tagged.seconds, trim).durationSeconds,
  );
  return { ...tagged, stage: Stage.measured, seconds, sound };
}

async function readBatch(store: Store, files: File[], stage: Unfinished, signal: AbortSignal) {
  const findings: (Finding & Pick<File, "id" | "stamp">)[] = [];
  for (const file of files) {
    const finding = await (stage === Stage.listed
      ? readTags(file, signal)
      : measure(store, file, signal));
    const isGone = finding.problem?.endsWith("it does not exist");
    if (finding.problem && !isGone) store.log.warn(`left out of the library: ${finding.problem}`);
    findings.push({ ...finding, id: file.id, stamp: file.stamp });
  }
  await store.db.$executeRaw`
    UPDATE library_tracks t SET stage = f.stage, problem = f.problem, artist = f.artist,
      title = f.title, album = f.album, duration_seconds = f.seconds, sound_seconds = f.sound
    FROM json_to_recordset(${JSON.stringify(findings)}::json) f(id int, stamp text, stage int,
      problem text, artist text, title text, album text, seconds float8, sound float8)
    WHERE t.id = f.id AND t.stamp = f.stamp`;
}

/** Reads a few files: tags before loudness, and earlier libraries first. False if all are read. */
export async function readSomeFiles(
  store: Store,
  libraryIds: readonly number[],
  signal: AbortSignal,
): Promise<boolean> {
  for (const stage of measures(store.settings) ? [Stage.listed, Stage.tagged] : [Stage.listed]) {
    for (const libraryId of libraryIds) {
      const files = await nextFiles(store, libraryId, stage);
      if (files.length === 0) continue;
      await readBatch(store, files, stage, signal);
      return true;
    }
  }
  return false;
}
