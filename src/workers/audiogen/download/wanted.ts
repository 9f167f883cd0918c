import type { AudioContext } from "../../../shared/kinds/audio-context.js";
import type { Credentials } from "../../../shared/network/credentials.js";

/** Something to download. */
export interface Wanted {
  url: URL;
  credentials?: Credentials;
  /** A `document` is a feed or a playlist. */
  content: "audio" | "document";
  /** What names the file in the cache, where its URL changes from one fetch to the next. */
  identity?: string;
}

export type DownloadContext = Pick<
  AudioContext,
  "settings" | "spool" | "signal" | "clock" | "log" | "progress"
>;
