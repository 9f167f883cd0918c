import type { Settings } from "../../../shared/config/settings.js";
import { FetchError } from "../../../shared/network/fetch-error.js";
import type { Wanted } from "./wanted.js";

function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), 3);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${["bytes", "kB", "MB", "GB"][power]}`;
}

/** Throws if a file of this size is over the limit for its kind of content. */
export function checkSize(
  bytes: number,
  content: Wanted["content"],
  settings: Settings,
  mayBeEndless = false,
): void {
  const name = content === "audio" ? "DOWNLOAD_MAX_SIZE" : "FEED_MAX_SIZE";
  if (bytes <= settings[name]) return;
  const advice = mayBeEndless ? '; if it is a live stream, use the kind "stream"' : "";
  throw new FetchError(`it is larger than ${formatBytes(settings[name])} (${name})${advice}`);
}
