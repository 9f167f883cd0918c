import { sniff } from "../../../shared/network/sniff.js";
import { decodeText, filledLines } from "../../../shared/text/decode.js";
import type { Document } from "../download/read-document.js";
import { decodeXml } from "../feeds/decode-xml.js";
import { checkHlsLinks, hlsSeconds } from "./hls.js";
import { parseM3u } from "./m3u.js";
import type { PlaylistEntry } from "./playlist-entry.js";
import { isPls, parsePls } from "./pls.js";
import { parseXspf } from "./xspf.js";

export type Playlist =
  | { format: "m3u" | "pls" | "xspf"; entries: PlaylistEntry[] }
  | { format: "hls"; durationSeconds: number | undefined };

const NOT_A_PLAYLIST = "it is not an M3U, PLS or XSPF playlist";

async function readXml({ bytes, contentType }: Document): Promise<Playlist> {
  const entries = await parseXspf(decodeXml(bytes, contentType));
  if (entries) return { format: "xspf", entries };
  const content = sniff(bytes);
  if (content === "page")
    throw new Error("it is a web page, such as a login page, and not a playlist");
  throw new Error(content === "feed" ? 'it is a feed; use the kind "podcast"' : NOT_A_PLAYLIST);
}

/** The content decides the format, not the name. */
export async function readPlaylist(document: Document): Promise<Playlist> {
  const { bytes, base } = document;
  // Joined files have a byte-order mark in the middle, and old editors end a file with Ctrl-Z.
  const text = decodeText(bytes).replaceAll("\ufeff", "").replaceAll("\x1a", "").trim();
  if (/\0./s.test(text.replace(/\0+$/, "")) || /^\{\s*"/.test(text))
    throw new Error(NOT_A_PLAYLIST);
  if (text.startsWith("<")) return readXml(document);
  const lines = filledLines(text.replaceAll("\0", ""));
  if (isPls(lines)) return { format: "pls", entries: parsePls(lines) };
  if (sniff(bytes) !== "hls") return { format: "m3u", entries: parseM3u(lines) };
  if (base instanceof URL) checkHlsLinks(lines, base);
  return { format: "hls", durationSeconds: hlsSeconds(lines) };
}
