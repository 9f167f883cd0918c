import { sniff } from "../../../shared/network/sniff.js";
import { parseDuration } from "../../../shared/timegen/duration.js";
import type { Document } from "../download/read-document.js";
import { decodeXml } from "./decode-xml.js";
import { bestEnclosure } from "./enclosure.js";
import { parseFeedDate } from "./feed-date.js";
import { readXmlRecords, textOf, type XmlField, type XmlShape } from "./xml-records.js";

const DATE_FIELDS = ["pubdate", "published", "date", "issued", "updated"];

/** RSS, RSS 1.0 and Atom, with the iTunes and Media RSS extensions. */
const FEED: XmlShape = {
  roots: ["rss", "feed", "rdf", "channel"],
  records: ["item", "entry"],
  fields: ["title", "guid", "id", "duration", "enclosure", "content", "link", ...DATE_FIELDS],
  ignored: ["source", "description", "encoded", "summary", "chapters"],
};

export interface Episode {
  /** Only a local feed can name a path. */
  place: URL | string;
  title: string | undefined;
  guid: string | undefined;
  publishedMs: number | undefined;
  durationSeconds: number | undefined;
}

/** Also `90:00`, `0:75:10`, `1:02:03,5` and ISO 8601's `PT1H2M`. A length of 0 means unknown. */
function secondsOf(written = ""): number | undefined {
  const text = written
    .trim()
    .replace(/^PT/i, "")
    .replace(/(?<=\d),(?=\d)/, ".");
  const seconds = /^\d+(:\d+){1,2}(\.\d+)?$/.test(text)
    ? text.split(":").reduce((sum, part) => sum * 60 + Number(part), 0)
    : parseDuration(text);
  return seconds || undefined;
}

function episodeOf(fields: XmlField[], base: URL | string): Episode[] {
  const enclosure = bestEnclosure(fields, base);
  if (!enclosure) return [];
  const guid =
    textOf(fields, "guid") ??
    textOf(
      fields.filter(({ foreign }) => !foreign),
      "id",
    );
  const date = textOf(fields, ...DATE_FIELDS);
  const episode = {
    place: enclosure.place,
    title: textOf(fields, "title"),
    // A guid that only repeats the URL changes whenever the URL's parameters do.
    guid: guid === enclosure.link ? undefined : guid,
    publishedMs: date === undefined ? undefined : parseFeedDate(date),
    durationSeconds: secondsOf(textOf(fields, "duration")) ?? secondsOf(enclosure.duration),
  };
  return [episode];
}

function whyNotAFeed(bytes: Buffer): string {
  if (bytes.length === 0) return "it is empty";
  return sniff(bytes) === "page"
    ? "it is a web page, such as a login page, and not a feed"
    : "it is not an RSS or Atom feed";
}

/** The episodes that have something to play, in feed order. */
export async function readFeed({ bytes, base, contentType }: Document): Promise<Episode[]> {
  const records = await readXmlRecords(decodeXml(bytes, contentType), FEED);
  if (!records) throw new Error(whyNotAFeed(bytes));
  // Titles are full of HTML's entities, which XML does not know.
  const { decodeHTMLStrict } = await import("entities/decode");
  return records
    .flatMap((fields) => episodeOf(fields, base))
    .map((episode) => ({ ...episode, title: episode.title && decodeHTMLStrict(episode.title) }));
}
