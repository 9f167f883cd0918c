import { decodeText } from "../text/decode.js";

/** How many leading bytes `sniff` needs to be sure. */
export const SNIFF_BYTES = 512;

/** `binary` may be audio; the rest cannot be. */
export type Content = "binary" | "page" | "feed" | "playlist" | "hls" | "text";

const MARKS: [RegExp, Content][] = [
  [/^\s*#EXT-X-(TARGETDURATION|STREAM-INF|MEDIA-SEQUENCE|MEDIA:|VERSION)/im, "hls"],
  [/^\s*(#EXTM3U|#EXTINF|\[playlist\])|^https?:\/\/\S+\s*$/im, "playlist"],
  [/<(\w+:)?playlist[\s>]/i, "playlist"],
  [/<(\w+:)?(rss|feed|rdf)[\s>]/i, "feed"],
  [/<(!doctype html|html|head|body|form|script|meta|title|h1|div)[\s>]/i, "page"],
];

/** Tells by the first bytes what an answer is, whatever its URL and `Content-Type` say. */
export function sniff(head: Buffer): Content {
  const start = head.subarray(0, 4 * SNIFF_BYTES);
  // Text has no control bytes but white space, unless a byte-order mark says it is UTF-16.
  const isUtf16 = /^(fffe..00|feff00)/.test(start.toString("hex", 0, 4));
  const text = isUtf16 ? decodeText(start) : start.toString();
  if (/[^\P{Cc}\s]/u.test(text)) return "binary";
  const marked = MARKS.find(([mark]) => mark.test(text))?.[1];
  // Silence in an MP3 is long runs of one byte, which can pass for letters.
  return marked ?? (text.slice(0, -1).includes("\ufffd") ? "binary" : "text");
}

/** Why content of this kind cannot air. */
export const NOT_AUDIO: Record<Exclude<Content, "binary">, string> = {
  page: "the server sent a web page, such as a login page, and not audio",
  feed: 'it is a feed, not audio; use the kind "podcast"',
  playlist: 'it is a playlist, not audio; use the kind "playlist", or "stream" for a live source',
  hls: 'it is an HLS stream, not a file; use the kind "stream" with a duration to relay it',
  text: "the server sent text, not audio",
};
