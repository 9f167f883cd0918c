import { connectionError, FetchError, LiveStream } from "./fetch-error.js";
import { type NetworkSettings, openUrl } from "./open-url.js";
import { type Content, SNIFF_BYTES, sniff } from "./sniff.js";
import { statusError } from "./status-error.js";

const PROBE_TIMEOUT_MS = 2000;
const MAX_TEXT_BYTES = 256 * 1024;

/** The start of what a source sends: a few bytes of audio, or the whole of a short text. */
export interface StreamSample {
  content: Content;
  bytes: Buffer;
  /** Where the redirects led. */
  url: URL;
}

async function readSample(
  url: URL,
  settings: NetworkSettings,
  signal: AbortSignal,
): Promise<StreamSample> {
  const answer = await openUrl(url, { settings, signal });
  try {
    if (answer.status !== 200) throw statusError(answer, Date.now());
    let bytes = Buffer.alloc(0);
    for await (const chunk of answer.body) {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.length >= MAX_TEXT_BYTES) break;
      if (bytes.length >= SNIFF_BYTES && sniff(bytes) === "binary") break;
    }
    if (bytes.length === 0) throw new FetchError("the server sent nothing", 0);
    return { content: sniff(bytes), bytes, url: answer.url };
  } finally {
    answer.close();
  }
}

/** Listens to a source for a moment. Throws a `FetchError` if it delivers nothing within 2 s. */
export async function sampleStream(
  url: URL,
  settings: NetworkSettings,
  signal?: AbortSignal,
): Promise<StreamSample> {
  // Loading the client must not count against the source.
  await import("got");
  signal?.throwIfAborted();
  const over = new AbortController();
  const stop = (): void => over.abort();
  const timer = setTimeout(stop, PROBE_TIMEOUT_MS);
  signal?.addEventListener("abort", stop);
  try {
    return await readSample(url, settings, over.signal);
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof LiveStream) return { content: "binary", bytes: Buffer.alloc(0), url };
    if (!over.signal.aborted) throw connectionError(error);
    throw new FetchError(`the server sent no audio in ${PROBE_TIMEOUT_MS / 1000} s`, 0);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
  }
}

function isPlayable({ content }: StreamSample): boolean {
  return content === "binary" || content === "hls";
}

/** Whether the source delivers audio or an HLS playlist right now. It never throws. */
export async function probeStream(
  url: string,
  settings: NetworkSettings,
  signal?: AbortSignal,
): Promise<boolean> {
  return (
    URL.canParse(url) && sampleStream(new URL(url), settings, signal).then(isPlayable, () => false)
  );
}
