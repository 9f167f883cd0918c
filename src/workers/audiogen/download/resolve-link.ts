import { dirname, resolve } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import { isWebUrl } from "../../../shared/network/open-url.js";

export function webLink(written: string, base?: URL): URL | undefined {
  // A `%` that starts no escape is part of the name.
  const link = written.trim().replace(/%(?![\da-f]{2})/gi, "%25");
  const url = URL.canParse(link, base?.href) ? new URL(link, base) : undefined;
  return url && isWebUrl(url) ? url : undefined;
}

export function pathOfFileUrl(written: string): string {
  return percentDecode(written.replace(/^file:(\/\/(localhost)?)?/i, ""));
}

/** Where a link leads. A document from the network can only ever name http and https URLs. */
export function resolveLink(written: string, base: URL | string): URL | string | undefined {
  if (base instanceof URL) return webLink(written, base);
  if (/^(?!file:)[a-z][a-z\d+.-]+:/i.test(written)) return webLink(written);
  return resolve(dirname(base), pathOfFileUrl(written));
}
