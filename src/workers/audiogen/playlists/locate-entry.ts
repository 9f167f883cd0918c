// Finds what an entry means, though it was written on another system or in another encoding.
import { stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import iconv from "iconv-lite";
import { absolutePath } from "../../../shared/config/setting-types.js";
import { maskUrls } from "../../../shared/text/secrets.js";
import { pathOfFileUrl, webLink } from "../download/resolve-link.js";

export type Located =
  { url: URL } | { path: string | Buffer } | { uri: string } | { problem: string };

const SCHEME = /^[a-z][a-z\d+.-]+:/i;
const WINDOWS_ROOT = /^(\/?[a-z]:|\/)\//i;
/** A drive's folders mean nothing here, so a few of the last ones are tried beside the playlist. */
const MAX_TAIL_PARTS = 4;

export function locateRemote(link: string, base: URL): { url: URL } | { problem: string } {
  // In a plain list of file names, `#` is part of the name.
  const url = webLink(SCHEME.test(link) ? link : link.replaceAll("#", "%23"), base);
  if (url) return { url };
  return { problem: `${maskUrls(link)}: a remote playlist may name only http and https URLs` };
}

/** The literal spelling comes first, so that a `%`, a `+` or a backslash in a real name is kept. */
function spellings(link: string): string[] {
  const raw = link.replace(/^file:(\/\/(localhost)?)?/i, "");
  const written = raw === link ? [link, percentDecode(link)] : [pathOfFileUrl(link), raw];
  return written.flatMap((path) => {
    const forward = path.replaceAll("\\", "/");
    const parts = WINDOWS_ROOT.test(forward)
      ? forward.split("/").slice(1).slice(-MAX_TAIL_PARTS)
      : [];
    return [path, forward, ...parts.map((_, index) => parts.slice(index).join("/"))];
  });
}

function pathsOf(spelling: string, dir: string): (string | Buffer)[] {
  const whole = (name: string): string =>
    name.startsWith("~/") ? absolutePath(name) : resolve(dir, name);
  const names = new Set([spelling, spelling.normalize("NFC"), spelling.normalize("NFD")]);
  const paths: (string | Buffer)[] = [...names].map(whole);
  if (/^\p{ASCII}*$/u.test(spelling)) return paths;
  const folder = spelling.startsWith("/") ? "" : `${dir}/`;
  return [...paths, Buffer.concat([Buffer.from(folder), iconv.encode(spelling, "windows-1252")])];
}

/** `base` is where the playlist itself lies. */
export async function locateEntry(link: string, base: URL | string): Promise<Located> {
  if (base instanceof URL) return locateRemote(link, base);
  const url = webLink(link);
  if (url) return { url };
  const names = [...new Set(spellings(link))];
  const paths = names.flatMap((spelling) => pathsOf(spelling, dirname(base)));
  for (const path of paths) {
    if (await stat(path).catch(() => undefined)) return { path };
  }
  if (/^(?!file:|https?:)[a-z][a-z\d+.-]+:\S+$/.test(link)) return { uri: link };
  const shown = /^(?!file:)\w{2,}:\/\/|^\w:/i.test(link) ? maskUrls(link) : paths[0];
  return { problem: `${shown}: it does not exist` };
}
