// Decides what to ask a server, given the copy in hand, and what its answer means for that copy.
import type { Headers } from "../../../shared/network/credentials.js";
import type { Answer } from "../../../shared/network/open-url.js";
import { type Copy, newVersion, type StoredCopy } from "./cache-entry.js";

type Head = Pick<Answer, "url" | "status" | "headers">;

function strongEtag({ etag }: Copy): string | undefined {
  return etag?.startsWith("W/") ? undefined : etag;
}

/** What `If-Range` can name. Without it, the rest might belong to another version of the file. */
function rangeValidator(copy: Copy): string | undefined {
  return copy.verbatim ? (strongEtag(copy) ?? copy.lastModified) : undefined;
}

export function canResume(copy: StoredCopy): boolean {
  return !copy.complete && copy.bytes > 0 && rangeValidator(copy) !== undefined;
}

export function canRevalidate(copy: Copy): boolean {
  return copy.etag !== undefined || copy.lastModified !== undefined;
}

export function conditionsFor(copy: StoredCopy | undefined): Headers {
  if (copy && canResume(copy)) {
    return { range: `bytes=${copy.bytes}-`, "if-range": rangeValidator(copy) ?? "" };
  }
  if (!copy?.complete) return {};
  if (copy.etag) return { "if-none-match": copy.etag };
  return copy.lastModified ? { "if-modified-since": copy.lastModified } : {};
}

export function encodingOf({ headers }: Head): string | undefined {
  return /^(?:x-)?(gzip|deflate|br)$/i.exec(headers["content-encoding"] ?? "")?.[1]?.toLowerCase();
}

function lengthOf(answer: Head): number | undefined {
  const written = answer.headers["content-length"];
  return written === undefined || encodingOf(answer) ? undefined : Number(written);
}

/** A date says nothing about another file, to which a link such as `latest.mp3` may now lead. */
function isSameFile(copy: Copy, { url, headers }: Head): boolean {
  const bare = (etag: string): string => etag.replace(/^W\//, "");
  if (copy.etag && headers.etag) return bare(copy.etag) === bare(headers.etag);
  const lastModified = headers["last-modified"];
  if (copy.lastModified && lastModified && copy.lastModified !== lastModified) return false;
  return new URL(copy.url).pathname === url.pathname;
}

/** Some servers ignore the condition, and show only by the ETag that nothing has changed. */
export function isUnchanged(copy: Copy | undefined, answer: Head): boolean {
  if (!copy?.complete || !canRevalidate(copy) || !isSameFile(copy, answer)) return false;
  if (answer.status !== 200) return answer.status === 304;
  const etag = strongEtag(copy);
  return etag !== undefined && etag === answer.headers.etag && lengthOf(answer) === copy.totalBytes;
}

export function rangeOf({ headers }: Head): { start: number; totalBytes: number } | undefined {
  const [, start, end, total] =
    /^bytes[ =](\d+)-(\d+)\/(\d+|\*)$/i.exec(headers["content-range"] ?? "") ?? [];
  if (start === undefined) return undefined;
  return { start: Number(start), totalBytes: total === "*" ? Number(end) + 1 : Number(total) };
}

/** Whether the answer is a further part of the very file that `copy` is the start of. */
export function continues(copy: StoredCopy, answer: Head): boolean {
  const range = rangeOf(answer);
  if (answer.status !== 206 || !range || !canResume(copy) || encodingOf(answer)) return false;
  const sameLength = (copy.totalBytes ?? range.totalBytes) === range.totalBytes;
  return range.start <= copy.bytes && sameLength && isSameFile(copy, answer);
}

/** A date counts in seconds, so a file sent in the second of its change can change again unseen. */
function settledDate({ headers }: Head): string | undefined {
  const ageMs = Date.parse(headers.date ?? "") - Date.parse(headers["last-modified"] ?? "");
  return ageMs === 0 ? undefined : headers["last-modified"];
}

/** Describes the file that this answer is the start of. */
export function newCopy(answer: Head): Copy {
  return {
    version: newVersion(),
    complete: false,
    url: answer.url.href,
    etag: answer.headers.etag,
    lastModified: settledDate(answer),
    contentType: answer.headers["content-type"],
    totalBytes: answer.status === 206 ? rangeOf(answer)?.totalBytes : lengthOf(answer),
    verbatim: encodingOf(answer) === undefined,
  };
}
