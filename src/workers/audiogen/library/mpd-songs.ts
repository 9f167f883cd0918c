// Lists the songs in MPD's database a page at a time, so that no reply is long.
import { type MpdConnection, MpdRefusal } from "../../../shared/mpd/connection.js";
import { allValues, parseSongs, type Song } from "../../../shared/mpd/replies.js";

const PAGE_SIZE = 250;
const FIRST_PROTOCOL_WITH_WINDOWS = 20;
/** The folders of an online service in Mopidy may have no end. */
const MAX_BROWSED_FOLDERS = 20_000;
const MAX_BROWSED_DEPTH = 16;

type Pages = AsyncGenerator<Song[]>;

/** False for Mopidy, whose library can only be browsed, and does not say when it changes. */
export function hasDatabase(mpd: MpdConnection): boolean {
  return mpd.protocol >= FIRST_PROTOCOL_WITH_WINDOWS;
}

async function* search(mpd: MpdConnection, folder: string): Pages {
  const filter = folder ? ["base", folder] : ["modified-since", "0"];
  for (let start = 0; ; start += PAGE_SIZE) {
    const page = await mpd.send("find", ...filter, "window", `${start}:${start + PAGE_SIZE}`);
    const songs = parseSongs(page);
    yield songs;
    if (songs.length < PAGE_SIZE) return;
  }
}

async function* browse(mpd: MpdConnection, top: string): Pages {
  const folders = new Set([top]);
  const seen = new Set<string>();
  for (const folder of folders) {
    const reply = await mpd.send("lsinfo", folder).catch((error: unknown) => {
      if (error instanceof MpdRefusal) return [];
      throw error;
    });
    for (const inner of allValues(reply, "directory")) {
      const tooDeep = inner.split("/").length > MAX_BROWSED_DEPTH;
      if (!tooDeep && folders.size < MAX_BROWSED_FOLDERS) folders.add(inner);
    }
    const songs = parseSongs(reply).filter(({ uri }) => !seen.has(uri));
    for (const { uri } of songs) seen.add(uri);
    yield songs;
  }
}

/** The songs in the folder `prefix` or, if it holds none, those whose URIs start with it. */
export async function* listSongs(mpd: MpdConnection, prefix: string, signal: AbortSignal): Pages {
  const list = hasDatabase(mpd) ? search : browse;
  let found = 0;
  try {
    for await (const songs of list(mpd, prefix.replace(/^\/+|\/+$/g, ""))) {
      signal.throwIfAborted();
      found += songs.length;
      yield songs;
    }
  } catch (error) {
    if (!(error instanceof MpdRefusal) || found > 0 || prefix === "") throw error;
  }
  if (found > 0 || prefix === "") return;
  for await (const songs of list(mpd, "")) {
    signal.throwIfAborted();
    yield songs.filter(({ uri }) => uri.startsWith(prefix));
  }
}
