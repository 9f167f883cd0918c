// Stations publish a stream as a playlist of mirrors, which MPD cannot be given as a song.
import { authOf, headersFor } from "../../../shared/network/credentials.js";
import { FetchError, RefusedAddress } from "../../../shared/network/fetch-error.js";
import type { NetworkSettings } from "../../../shared/network/open-url.js";
import { sampleStream } from "../../../shared/network/probe-stream.js";
import { NOT_AUDIO } from "../../../shared/network/sniff.js";
import { locateRemote } from "./locate-entry.js";
import { readPlaylist } from "./read-playlist.js";

const MAX_MIRRORS = 4;
const MAX_NESTING = 2;

export interface FoundStream {
  url: URL;
  /** Why it delivers no audio at present. */
  down?: FetchError;
}

/** MPD can take a login only in the URL. */
function withLoginOf(source: URL, mirror: URL): URL {
  const mayHaveIt = headersFor(mirror, { url: source, headers: authOf(source) }).authorization;
  if (!mayHaveIt || mirror.username) return mirror;
  return Object.assign(mirror, { username: source.username, password: source.password });
}

/** The URL to relay: this one, or the first mirror that works. Throws if it may never be relayed. */
export async function findStream(
  url: URL,
  context: { settings: NetworkSettings; signal: AbortSignal },
  depth = 0,
): Promise<FoundStream> {
  const sample = await sampleStream(url, context.settings, context.signal).catch(
    (error: unknown) =>
      error instanceof FetchError && !(error instanceof RefusedAddress)
        ? error
        : Promise.reject(error),
  );
  if (sample instanceof FetchError) return { url, down: sample };
  const { content, bytes } = sample;
  if (content === "binary") return { url };
  if (content !== "playlist" && content !== "hls")
    return { url, down: new FetchError(NOT_AUDIO[content]) };

  const playlist = await readPlaylist({ bytes, base: sample.url });
  if (playlist.format === "hls") return { url };
  const mirrors = playlist.entries
    .map(({ link }) => locateRemote(link, sample.url))
    .flatMap((located) => ("url" in located ? [withLoginOf(url, located.url)] : []))
    .slice(0, depth < MAX_NESTING ? MAX_MIRRORS : 0);
  const tried = await Promise.allSettled(
    mirrors.map((mirror) => findStream(mirror, context, depth + 1)),
  );
  const allowed = tried.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
  const found = allowed.find(({ down }) => !down) ?? allowed[0];
  if (found) return found;
  const refused = tried.find((result) => result.status === "rejected");
  throw refused?.reason ?? new FetchError("it is a playlist that names no http or https stream");
}
