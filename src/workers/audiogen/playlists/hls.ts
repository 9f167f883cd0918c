import { webLink } from "../download/resolve-link.js";
import { parseM3u } from "./m3u.js";

/** MPD opens the parts of an HLS stream by itself, so none of them may lead to a local file. */
export function checkHlsLinks(lines: readonly string[], base: URL): void {
  const inTags = lines.flatMap((line) => /^#.*URI="([^"]*)"/i.exec(line)?.[1] ?? []);
  const links = [...parseM3u(lines).map(({ link }) => link), ...inTags];
  if (links.every((link) => webLink(link, base) || link.startsWith("data:"))) return;
  throw new Error("it is an HLS stream that names something other than http and https URLs");
}

/** The length of a recording; undefined for a live stream, or a list of variants. */
export function hlsSeconds(lines: readonly string[]): number | undefined {
  if (!lines.includes("#EXT-X-ENDLIST")) return undefined;
  return (
    parseM3u(lines).reduce((sum, { durationSeconds = 0 }) => sum + durationSeconds, 0) || undefined
  );
}
