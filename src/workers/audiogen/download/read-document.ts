import { readFile, stat } from "node:fs/promises";
import type { Credentials } from "../../../shared/network/credentials.js";
import { download } from "./download.js";
import { checkSize } from "./size-limit.js";
import type { DownloadContext } from "./wanted.js";

/** A feed or a playlist, not yet decoded. */
export interface Document {
  bytes: Buffer;
  /** What its relative links count from: the URL that the redirects led to, or its path. */
  base: URL | string;
  contentType?: string | undefined;
}

export async function readDocument(
  place: URL | string,
  credentials: Credentials | undefined,
  context: DownloadContext,
): Promise<Document> {
  if (place instanceof URL) {
    return download({ url: place, credentials, content: "document" }, context, async (file) => ({
      bytes: await readFile(file.path),
      base: file.url,
      contentType: file.contentType,
    }));
  }
  const file = await stat(place);
  if (!file.isFile()) throw new Error(file.isDirectory() ? "it is a folder" : "it is not a file");
  checkSize(file.size, "document", context.settings);
  return { bytes: await readFile(place), base: place };
}
