import { z } from "zod";
import type { Item } from "../../../shared/items/item.js";
import type { AudioContext } from "../../../shared/kinds/audio-context.js";
import { durationField, integerField, pathField } from "../../../shared/kinds/fields.js";
import { defineActionKind } from "../../../shared/kinds/kinds.js";
import type { Credentials } from "../../../shared/network/credentials.js";
import { LiveStream } from "../../../shared/network/fetch-error.js";
import { shuffled } from "../../../shared/random.js";
import { addDownload } from "../download/add-download.js";
import { type AddResult, addSource } from "../download/add-source.js";
import { scopeOf, turnsBefore } from "../download/bookmarks.js";
import { downloadProblem, originOfPlace } from "../download/download-problem.js";
import { readDocument } from "../download/read-document.js";
import {
  accessFields,
  credentialsOf,
  placeOf,
  urlOrPathField,
  withLogin,
} from "../download/source-fields.js";
import { takeEntries } from "../download/take-entries.js";
import { locateEntry } from "../playlists/locate-entry.js";
import type { PlaylistEntry } from "../playlists/playlist-entry.js";
import { readPlaylist } from "../playlists/read-playlist.js";
import { goOn, keyEntries } from "../playlists/sequence.js";

const MAX_ENTRIES = 1000;
/** A dead entry of a remote playlist costs a request; one of a local playlist next to nothing. */
const MAX_REMOTE_SKIPS = 100;

const schema = z
  .object({
    path: pathField.optional().describe("A local M3U, PLS or XSPF file"),
    url: urlOrPathField.optional().describe("A remote playlist, in place of path"),
    order: z
      .enum(["all", "sequential", "shuffle"])
      .default("all")
      .describe("From the top (all), on from what aired last (sequential), or at random (shuffle)"),
    howmany: integerField(1, MAX_ENTRIES)
      .optional()
      .describe("How many to take. The default is one for sequential, and otherwise all"),
    duration: durationField(1).optional().describe("How long to relay what turns out to be live"),
    ...accessFields,
  })
  .refine(({ path, url }) => (path === undefined) !== (url === undefined), {
    path: ["path"],
    message: "give either path or url",
  });

type Spec = z.output<typeof schema>;
type MarkedEntry = PlaylistEntry & { bookmark?: Item["bookmark"] };

interface Opened {
  spec: Spec;
  base: URL | string;
  credentials: Credentials | undefined;
}

function placeOfSpec({ path, url }: Spec): URL | string {
  return placeOf(url ?? path ?? "");
}

async function inSequence(
  entries: PlaylistEntry[],
  { spec, base }: Opened,
  context: AudioContext,
): Promise<MarkedEntry[]> {
  const scope = scopeOf("playlist", placeOfSpec(spec));
  const turns = await turnsBefore(scope, context, (written) => {
    const other = schema.safeParse(written).data;
    const shares =
      other?.order === "sequential" && scopeOf("playlist", placeOfSpec(other)) === scope;
    return shares ? (other.howmany ?? 1) : 0;
  });
  const next = goOn(keyEntries(entries), turns);
  const picks = next.entries.map((entry) => ({ ...entry, bookmark: { scope, key: entry.key } }));
  // The earlier events will pass over the same missing entries.
  let start = 0;
  for (let left = next.pending, missing = 0; left > 0 && missing < picks.length; ) {
    const isMissing = "problem" in (await locateEntry(picks[start]?.link ?? "", base));
    missing = isMissing ? missing + 1 : 0;
    if (!isMissing) left--;
    start = (start + 1) % picks.length;
  }
  return [...picks.slice(start), ...picks.slice(0, start)];
}

async function addEntry(
  entry: MarkedEntry,
  { spec, base, credentials }: Opened,
  context: AudioContext,
): Promise<AddResult> {
  context.signal.throwIfAborted();
  const { title, artist, bookmark, durationSeconds } = entry;
  const located = await locateEntry(entry.link, base);
  if ("problem" in located) {
    context.report({ message: located.problem });
    return "unusable";
  }
  // A file's own tags are better than the "Artist - Title" line of a playlist.
  if ("path" in located) return addSource({ ...located, bookmark }, context);
  if ("uri" in located) {
    return addSource({ ...located, title, artist, bookmark, durationSeconds }, context);
  }
  const lengths = { statedSeconds: durationSeconds, relaySeconds: spec.duration };
  return addDownload({ ...located, ...lengths, credentials, details: { bookmark } }, context);
}

async function addRelay(
  spec: Spec,
  recordedSeconds: number | undefined,
  context: AudioContext,
): Promise<void> {
  const url = placeOfSpec(spec);
  if (typeof url === "string")
    throw new Error("it is an HLS stream, which can be played only from its URL");
  const durationSeconds = spec.duration ?? recordedSeconds;
  if (durationSeconds === undefined) throw new LiveStream("a live HLS stream");
  await context.add({
    stream: withLogin(url, spec).href,
    durationSeconds,
    origin: originOfPlace(url),
  });
}

async function addEntries(spec: Spec, context: AudioContext): Promise<void> {
  const place = placeOfSpec(spec);
  const credentials = place instanceof URL ? credentialsOf(place, spec) : undefined;
  const document = await readDocument(place, credentials, context);
  const list = await readPlaylist(document);
  if (list.format === "hls") return addRelay(spec, list.durationSeconds, context);
  if (list.entries.length === 0) throw new Error("the playlist is empty");

  const opened = { spec, credentials, base: document.base };
  let picks: MarkedEntry[] = list.entries;
  if (spec.order === "shuffle") picks = shuffled(picks, context.random);
  if (spec.order === "sequential") picks = await inSequence(picks, opened, context);
  const howmany = spec.howmany ?? (spec.order === "sequential" ? 1 : MAX_ENTRIES);
  const maxSkips = place instanceof URL ? MAX_REMOTE_SKIPS : picks.length;
  const taken = await takeEntries(picks, { howmany, maxSkips }, (entry) =>
    addEntry(entry, opened, context),
  );
  if (spec.howmany === undefined && taken === MAX_ENTRIES && picks.length > taken) {
    throw new Error(`only ${MAX_ENTRIES} of its ${picks.length} entries are taken`);
  }
}

export const playlist = defineActionKind({
  name: "playlist",
  description: "Entries of an M3U, PLS or XSPF playlist",
  schema,
  downloads: (spec) => placeOfSpec(spec) instanceof URL,
  onlyReads: (spec) => typeof placeOfSpec(spec) === "string",
  localPaths: (spec) => [placeOfSpec(spec)].filter((place) => typeof place === "string"),
  async generate(spec, context) {
    await addEntries(spec, context).catch((error: unknown) =>
      context.report(downloadProblem(placeOfSpec(spec), error)),
    );
  },
});
