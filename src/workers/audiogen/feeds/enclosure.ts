import { resolveLink, webLink } from "../download/resolve-link.js";
import type { XmlField } from "./xml-records.js";

const AUDIO_NAME = /\.(mp3|ogg|oga|opus|flac|wav|m4a|m4b|aac|aiff?|wma|mka)$/i;
const OTHER_NAME = /\.(jpe?g|png|gif|webp|svg|pdf|html?|txt|json|vtt|srt|zip|epub|swf|torrent)$/i;
const OTHER_TYPE = /^(image|text|document)|pdf|json|zip|flash|torrent/i;

export interface Enclosure {
  place: URL | string;
  /** As the feed writes it. */
  link: string;
  duration: string | undefined;
}

function linkOf({ name, attributes }: XmlField): string | undefined {
  if (name === "link") return attributes.rel?.trim() === "enclosure" ? attributes.href : undefined;
  return attributes.url ?? attributes["rdf:resource"] ?? attributes.src;
}

/** Higher is better, and 0 cannot hold sound. A video will do, since MPD plays its sound. */
function merit({ attributes }: XmlField, link: string): number {
  const type = (attributes.type ?? attributes["enc:type"] ?? attributes.medium ?? "").trim();
  const path = link.replace(/[?#].*/s, "");
  if (OTHER_NAME.test(path)) return /^audio/i.test(type) ? 1 : 0;
  if (/^audio/i.test(type) || AUDIO_NAME.test(path)) return 4;
  if (OTHER_TYPE.test(type)) return 0;
  return /^video/i.test(type) ? 2 : 3;
}

function baseOf({ bases }: XmlField, base: URL | string): URL | string {
  return bases.reduce(
    (outer, inner) => webLink(inner, outer instanceof URL ? outer : undefined) ?? outer,
    base,
  );
}

/** The file of an episode that is most likely its audio. Among equals the first wins. */
export function bestEnclosure(
  fields: readonly XmlField[],
  base: URL | string,
): Enclosure | undefined {
  let best: Enclosure | undefined;
  let bestMerit = 0;
  for (const field of fields) {
    const link = linkOf(field)?.trim();
    if (!link || merit(field, link) <= bestMerit) continue;
    const place = resolveLink(link, baseOf(field, base));
    if (place === undefined) continue;
    best = { place, link, duration: field.attributes.duration };
    bestMerit = merit(field, link);
  }
  return best;
}
