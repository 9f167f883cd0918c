import { bytes, flag, integer, list, seconds, text } from "./setting-types.js";

/** How audio is fetched from the network. */
export const downloadSettings = {
  DOWNLOAD_CONCURRENCY: integer(1, 64).default(8),
  DOWNLOAD_ORIGIN_CONNECTIONS: integer(1, 64).default(4),
  DOWNLOAD_TIMEOUT: seconds(0.1).default(30),
  DOWNLOAD_MAX_TIME: seconds(0.1).default(2 * 3600),
  DOWNLOAD_MAX_SIZE: bytes.default(2 * 1024 ** 3),
  DOWNLOAD_LIVE_CHECK: seconds().default(8),
  DOWNLOAD_CACHE_SIZE: bytes.default(1024 ** 3),
  DOWNLOAD_REFUSE_PRIVATE: flag.default(false),
  DOWNLOAD_PRIVATE_HOSTS: list(text).default([]),
  FEED_MAX_SIZE: bytes.default(32 * 1024 ** 2),
};
