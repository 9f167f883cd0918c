import { readXmlRecords, textOf, type XmlShape } from "../feeds/xml-records.js";
import { knownSeconds, type PlaylistEntry } from "./playlist-entry.js";

const XSPF: XmlShape = {
  roots: ["playlist"],
  records: ["track"],
  fields: ["location", "title", "creator", "duration"],
  ignored: ["extension"],
};

/** Undefined for other XML. */
export async function parseXspf(xml: string): Promise<PlaylistEntry[] | undefined> {
  return (await readXmlRecords(xml, XSPF))?.flatMap((fields) => {
    const link = textOf(fields, "location");
    if (link === undefined) return [];
    const durationSeconds = knownSeconds(Number(textOf(fields, "duration")) / 1000);
    return [
      { link, title: textOf(fields, "title"), artist: textOf(fields, "creator"), durationSeconds },
    ];
  });
}
