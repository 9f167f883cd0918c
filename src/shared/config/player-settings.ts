import { audiospec, decimal, flag, integer, list, seconds, text, url } from "./setting-types.js";

/** MPD, and what the player does with its queue. */
export const playerSettings = {
  MPD_HOST: text.default("localhost"),
  MPD_PORT: integer(1, 65_535).default(6600),
  MPD_WAIT_START: flag.default(true),
  MPD_WAIT_START_RETRYSECS: seconds(0.1).default(5),
  KEEP_PLAYING: flag.default(true),
  MIN_PLAYLIST_LENGTH: integer(1, 500).default(10),
  CHECK_SECS: seconds(0.1).default(20),
  CONTINOUS_AUDIOSPEC: audiospec.default({ kind: "mpd", howmany: 1 }),
  EMERGENCY_AUDIOSPEC: audiospec.optional(),
  EVENT_FILTERS: list(text).default([]),
  EF_MAXWAIT_SEC: seconds().default(0),
  EF_MAXWAIT_PERC: decimal(0, 1_000_000).default(0),
  FADE_SECS: seconds(0, 10).default(2),
  LONG_PAUSE_SECS: seconds(1).default(60),
  SPOOL_HTTP_ADDRESS: text.optional(),
  SPOOL_HTTP_PORT: integer(0, 65_535).default(0),
  SPOOL_HTTP_URL: url("http", "https").optional(),
};
