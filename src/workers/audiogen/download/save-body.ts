import { once } from "node:events";
import { constants } from "node:fs";
import { open } from "node:fs/promises";
import { pipeline, Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { connectionError, FetchError, LiveStream } from "../../../shared/network/fetch-error.js";
import type { Answer } from "../../../shared/network/open-url.js";
import { NOT_AUDIO, SNIFF_BYTES, sniff } from "../../../shared/network/sniff.js";
import { freeChunks } from "./free-chunks.js";
import { arrivesAtLivePace, mayBeLive } from "./live-check.js";
import { checkSize } from "./size-limit.js";
import { encodingOf } from "./validators.js";
import type { DownloadContext, Wanted } from "./wanted.js";

/** The network is read on while this much waits for the disk, and is then written in one call. */
const WRITE_BUFFER_BYTES = 1024 ** 2;

export interface Destination {
  path: string;
  startByte: number;
  totalBytes: number | undefined;
}

function decoded(answer: Answer): AsyncIterable<Buffer> {
  const encoding = encodingOf(answer);
  if (!encoding) return answer.body;
  const decoder = encoding === "br" ? createBrotliDecompress() : createUnzip();
  return pipeline(answer.body, decoder, () => {});
}

async function pour(chunks: AsyncIterable<Buffer>, sink: Writable): Promise<void> {
  for await (const chunk of chunks) {
    if (sink.destroyed) return;
    if (!sink.write(chunk)) await once(sink, "drain");
  }
}

/** Only UTF-16 text has zero bytes, and it shows that in its first four. */
function checkDocumentStart(head: Buffer): void {
  const isUtf16 = /^(fffe|feff|(..00){2}|(00..){2})/.test(head.toString("hex", 0, 4));
  if (isUtf16 || !head.subarray(0, SNIFF_BYTES).includes(0) || sniff(head) !== "binary") return;
  throw new FetchError(
    'it is not a feed or a playlist; for audio, use the kind "http" or "stream"',
  );
}

function checkAudioStart(head: Buffer): void {
  if (head.length === 0) throw new FetchError("the server sent an empty file", 0);
  const content = sniff(head);
  if (content === "hls") throw new LiveStream("an HLS stream");
  if (content !== "binary") throw new FetchError(NOT_AUDIO[content]);
}

/** Streams the body into the file, and stops as soon as it shows that it cannot be used. */
export async function saveBody(
  answer: Answer,
  { path, startByte, totalBytes }: Destination,
  { content }: Wanted,
  { settings, progress }: DownloadContext,
): Promise<number> {
  // Writes go by position, so a frozen worker that wakes can only write the same bytes again.
  const file = await open(path, constants.O_WRONLY | constants.O_CREAT, 0o644);
  const checkStart = content === "audio" ? checkAudioStart : checkDocumentStart;
  let bytes = startByte;
  let head = startByte === 0 ? Buffer.alloc(0) : undefined;

  const save = async (chunks: Buffer[]): Promise<void> => {
    const endByte = chunks.reduce((sum, chunk) => sum + chunk.length, bytes);
    checkSize(endByte, content, settings, content === "audio" && totalBytes === undefined);
    if (head) head = Buffer.concat([head, ...chunks]);
    if (head && head.length >= SNIFF_BYTES) {
      checkStart(head);
      head = undefined;
    }
    const { bytesWritten } = await file.writev(chunks, bytes);
    if (bytes + bytesWritten < endByte) {
      throw Object.assign(new Error("the disk took only a part of the data"), { code: "ENOSPC" });
    }
    freeChunks(chunks);
    bytes = endByte;
    if (totalBytes && content === "audio") progress(bytes / totalBytes);
  };
  const sink = new Writable({
    highWaterMark: WRITE_BUFFER_BYTES,
    writev: (batch, done) => void save(batch.map(({ chunk }) => chunk)).then(() => done(), done),
  });

  const ended = new AbortController();
  if (content === "audio" && settings.DOWNLOAD_LIVE_CHECK > 0 && mayBeLive(answer.headers)) {
    const growing = { path, bytes: () => bytes };
    void arrivesAtLivePace(growing, settings.DOWNLOAD_LIVE_CHECK, ended.signal).then(
      (live) => live && sink.destroy(new LiveStream()),
    );
  }

  // When the connection breaks, what has arrived is still written, for the next try to build on.
  let broken: FetchError | undefined;
  void pour(decoded(answer), sink)
    .catch((error: unknown) => {
      broken = connectionError(error);
    })
    .finally(() => sink.end());
  try {
    await finished(sink);
  } finally {
    ended.abort();
    await file.close();
  }
  if (broken) throw broken;
  if (head) checkStart(head);
  return bytes;
}
