import { bytes, integer, seconds } from "./setting-types.js";

/** How audio is fetched from the network. */
export const downloadSettings = {
  DOWNLOAD_CONCURRENCY: integer(1, 64).default(8),
  DOWNLOAD_TIMEOUT: seconds(0.1).default(30),
  DOWNLOAD_MAX_SIZE: bytes.default(2 * 1024 ** 3),
};
