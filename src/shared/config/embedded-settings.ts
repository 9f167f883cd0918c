import { integer, text } from "./setting-types.js";

/** The servers that `rigira start` runs itself. */
export const embeddedSettings = {
  STREAM_ADDRESS: text.default("127.0.0.1"),
  STREAM_PORT: integer(0, 65_535).default(8000),
};
