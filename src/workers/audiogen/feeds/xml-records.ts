// Reads the repeated element of a feed or an XSPF playlist, however ill-formed the XML around it.
import { setImmediate as nextTurn } from "node:timers/promises";

/** The parser rests after this much, so that a large feed never delays the player's timers. */
const SLICE_LENGTH = 64 * 1024;
const MAX_DEPTH = 1000;
const MAX_FIELD_LENGTH = 8192;

export interface XmlField {
  /** In lower case, without its prefix, which feeds choose freely and often forget to declare. */
  name: string;
  /** Whether its prefix differs from the record's, as that of `itunes:title` does. */
  foreign: boolean;
  attributes: Record<string, string>;
  text: string;
  /** The values of `xml:base` around it, outermost first. */
  bases: string[];
}

export interface XmlShape {
  /** One of these must enclose the records. */
  roots: string[];
  records: string[];
  fields: string[];
  /** Elements inside a record that describe something else. */
  ignored: string[];
}

interface Open {
  bases: string[];
  ignored: boolean;
  record?: { prefix: string; fields: XmlField[] };
}

/**
 * The wanted fields of each record; undefined if there is no such root. Entities that the document
 * declares are never expanded.
 */
export async function readXmlRecords(
  xml: string,
  shape: XmlShape,
): Promise<XmlField[][] | undefined> {
  const { Parser } = await import("htmlparser2");
  const outside: Open = { bases: [], ignored: false };
  const open: Open[] = [];
  let records: XmlField[][] | undefined;
  let filling: XmlField | undefined;

  function onopentag(tag: string, attributes: Record<string, string>): void {
    if (open.length >= MAX_DEPTH)
      throw new Error(`it is nested more than ${MAX_DEPTH} levels deep`);
    const prefix = tag.slice(0, tag.indexOf(":") + 1);
    const name = tag.slice(prefix.length);
    const element = { ...(open.at(-1) ?? outside) };
    open.push(element);
    if (attributes["xml:base"]) element.bases = [...element.bases, attributes["xml:base"]];
    if (shape.roots.includes(name)) records ??= [];
    const foreign = element.record !== undefined && prefix !== element.record.prefix;
    if (shape.records.includes(name) && !foreign) {
      Object.assign(element, { record: { prefix, fields: [] }, ignored: false });
      records?.push(element.record?.fields ?? []);
    } else if (shape.ignored.includes(name)) {
      element.ignored = element.record !== undefined;
    } else if (element.record && !element.ignored && shape.fields.includes(name)) {
      filling = { name, foreign, attributes, text: "", bases: element.bases };
      element.record.fields.push(filling);
    }
  }

  const parser = new Parser(
    {
      onopentag,
      ontext(text) {
        if (filling && filling.text.length < MAX_FIELD_LENGTH) filling.text += text;
      },
      onclosetag(tag) {
        open.pop();
        if (filling && tag.endsWith(filling.name)) filling = undefined;
      },
    },
    { xmlMode: true, lowerCaseTags: true, lowerCaseAttributeNames: true },
  );
  for (let start = 0; start < xml.length; start += SLICE_LENGTH) {
    parser.write(xml.slice(start, start + SLICE_LENGTH));
    await nextTurn();
  }
  parser.end();
  return records;
}

/** The text of the first field that has one, trying the names in order and own fields first. */
export function textOf(fields: readonly XmlField[], ...names: string[]): string | undefined {
  for (const name of names) {
    const filled = fields.filter((field) => field.name === name && field.text.trim() !== "");
    const found = filled.find(({ foreign }) => !foreign) ?? filled[0];
    if (found) return found.text.trim();
  }
  return undefined;
}
