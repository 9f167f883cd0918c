import { z } from "zod";
import { VERSION } from "../../../shared/version.js";
import { streamAddress } from "../../stream-address.js";
import { operation } from "../operation.js";
import { instantOut } from "../records.js";

const settingsOut = z.object({
  rigira_version: z.string(),
  time: instantOut,
  timezone: z.string(),
  locale: z.string(),
  date_format: z.string().describe("UI_CALENDAR_DATE_FMT"),
  frequency_threshold: z.number().describe("UI_CALENDAR_FREQUENCY_THRESHOLD"),
  listen_url: z.string().nullable().describe("Where a browser can hear the station"),
  upload_max_bytes: z.number().describe("0 when uploads are off"),
});
export type ConsoleSettings = z.output<typeof settingsOut>;

export const consoleSettingsOperation = operation({
  name: "console.settings",
  method: "GET",
  path: "/console",
  summary: "The settings that the console goes by",
  need: "viewer",
  input: z.object({}),
  output: settingsOut,
  async run(_, { station: { settings, zone, clock } }) {
    const stream = streamAddress(settings);
    const relay = `${settings.ROUTE_PREFIX}/api/v1/listen`;
    return {
      rigira_version: VERSION,
      time: zone.iso(clock.now()),
      timezone: zone.name,
      locale: settings.BABEL_DEFAULT_LOCALE,
      date_format: settings.UI_CALENDAR_DATE_FMT,
      frequency_threshold: settings.UI_CALENDAR_FREQUENCY_THRESHOLD,
      listen_url: stream ? (stream.relayed ? relay : stream.url.href) : null,
      upload_max_bytes: settings.UPLOAD_MAX_SIZE,
    };
  },
});
