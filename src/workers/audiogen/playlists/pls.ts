import { knownSeconds, type PlaylistEntry, unquoted } from "./playlist-entry.js";

const FIELD = /^(file|title|length)\s*(\d+)\s*=(.*)$/i;

export function isPls(lines: readonly string[]): boolean {
  return lines.some((line) => /^\[\s*playlist\s*\]$|^file\d+\s*=/i.test(line));
}

/** In the order of their numbers, which may have gaps or repeat. `NumberOfEntries` is often wrong. */
export function parsePls(lines: readonly string[]): PlaylistEntry[] {
  const files: { number: number; link: string }[] = [];
  const details = new Map<string, string>();
  for (const line of lines) {
    const [, name = "", number, value = ""] = FIELD.exec(line) ?? [];
    if (/file/i.test(name)) files.push({ number: Number(number), link: unquoted(value) });
    else details.set(`${name.toLowerCase()}${Number(number)}`, value.trim());
  }
  return files
    .filter(({ link }) => link !== "")
    .sort((a, b) => a.number - b.number)
    .map(({ number, link }) => ({
      link,
      title: details.get(`title${number}`) || undefined,
      durationSeconds: knownSeconds(Number(details.get(`length${number}`))),
    }));
}
