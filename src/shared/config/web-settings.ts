import { bytes, flag, integer, list, path, seconds, text } from "./setting-types.js";

/** `radio/` and `/radio` both give `/radio`; the root gives the empty string. */
const routePrefix = text
  .transform((written) => written.replace(/^\/*/, "/").replace(/\/+$/, ""))
  .refine((prefix) => /^(\/[\w.~-]+)*$/.test(prefix), "should be a path such as /radio");

/** The API and the console. */
export const webSettings = {
  HTTP_ADDRESS: text.default("127.0.0.1"),
  HTTP_PORT: integer(0, 65_535).default(5000),
  ROUTE_PREFIX: routePrefix.default(""),
  HOME_URL: text.optional(),
  PUBLIC_NOW_PLAYING: flag.default(false),
  STREAM_URL: text.optional(),
  FILE_PATH_SUGGESTION: list(path).default([]),
  /** The default is `uploads` in DATA_DIR. */
  UPLOAD_DIR: path.optional(),
  /** 0 turns uploads off. */
  UPLOAD_MAX_SIZE: bytes.default(500 * 1024 ** 2),
  UI_CALENDAR_FREQUENCY_THRESHOLD: seconds(0, 1e9).default(14_400),
  UI_CALENDAR_DATE_FMT: text.default("medium"),
  BABEL_DEFAULT_LOCALE: text.default("en"),
};
