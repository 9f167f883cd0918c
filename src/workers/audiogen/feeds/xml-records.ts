import { takeBreath } from "../../../shared/breather.js";

// Reads the repeated element of a feed or an XSPF playlist, however ill-formed the XML around it.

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

/** What holds inside an element. Most elements share their parent's. */
interface Scope {
  bases: string[];
  record?: { prefix: string; fields: XmlField[] } | undefined;
  ignored?: boolean;
}

/**
 * The wanted fields of each record; undefined if there is no such root. Entities that the document
 * declares are never expanded.
 */
export async function readXmlRecords(
  xml: string,
  shape: XmlShape,
): Promise<XmlField[][] | undefined> {
  const [{ Parser }, { decodeXML }] = await Promise.all([
    import("htmlparser2"),
    import("entities/decode"),
  ]);
  const open: Scope[] = [];
  let records: XmlField[][] | undefined;
  let filling: XmlField | undefined;
  // Entities are decoded only in wanted text, since most of a feed is show notes.
  let undecoded = "";
  const flush = (decode: (text: string) => string = decodeXML): void => {
    if (filling && filling.text.length < MAX_FIELD_LENGTH) filling.text += decode(undecoded);
    undecoded = "";
  };

  function scopeOf(tag: string, attributes: Record<string, string>, outer: Scope): Scope {
    const { record, ignored } = outer;
    const prefix = tag.slice(0, tag.indexOf(":") + 1);
    const name = tag.slice(prefix.length);
    const foreign = record !== undefined && prefix !== record.prefix;
    const base = attributes["xml:base"];
    const bases = base ? [...outer.bases, decodeXML(base)] : outer.bases;
    if (shape.roots.includes(name)) records ??= [];
    if (shape.records.includes(name) && !foreign) {
      const fields: XmlField[] = [];
      records?.push(fields);
      return { bases, record: { prefix, fields } };
    }
    if (record && shape.ignored.includes(name)) return { bases, record, ignored: true };
    if (record && !ignored && shape.fields.includes(name)) {
      flush();
      for (const key in attributes) attributes[key] = decodeXML(attributes[key] ?? "");
      filling = { name, foreign, attributes, text: "", bases };
      record.fields.push(filling);
    }
    return base ? { ...outer, bases } : outer;
  }

  const parser = new Parser(
    {
      onopentag(tag, attributes) {
        if (open.length >= MAX_DEPTH)
          throw new Error(`it is nested more than ${MAX_DEPTH} levels deep`);
        open.push(scopeOf(tag, attributes, open.at(-1) ?? { bases: [] }));
      },
      ontext(text) {
        if (filling && undecoded.length < MAX_FIELD_LENGTH) undecoded += text;
      },
      oncdatastart: () => flush(),
      oncdataend: () => flush((text) => text),
      onclosetag(tag) {
        open.pop();
        if (!filling || !tag.endsWith(filling.name)) return;
        flush();
        filling = undefined;
      },
    },
    { xmlMode: true, decodeEntities: false, lowerCaseTags: true, lowerCaseAttributeNames: true },
  );
  for (let start = 0; start < xml.length; start += SLICE_LENGTH) {
    parser.write(xml.slice(start, start + SLICE_LENGTH));
    await takeBreath();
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
