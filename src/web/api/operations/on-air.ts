import { z } from "zod";
import { readValue, writeValue } from "../../../shared/database/station-values.js";
import { Conflict } from "../../../shared/errors.js";
import { nickField, parseAudiospec } from "../../../shared/kinds/audiospec.js";
import { anySpec, idField } from "../../../shared/kinds/fields.js";
import { parseRules, rulesFields } from "../../../shared/kinds/timespec.js";
import { atField, checkStorable, invalid } from "../../../shared/kinds/validate.js";
import { playNow } from "../../../shared/schedule/events.js";
import { currentRecord, writtenSpec } from "../../../shared/schedule/specs.js";
import { publish } from "../../../shared/station/notices.js";
import { onAir } from "../../../shared/station/on-air.js";
import { eventsEnabled, fillerOverride } from "../../../shared/station/switches.js";
import { nowOut, readNow } from "../now.js";
import { type Call, operation, requireMayUse } from "../operation.js";
import { instantOut, occurrenceOut, presentOccurrence, specFor } from "../records.js";

const none = z.object({});
const fillerOut = z.object({ spec: anySpec, overridden: z.boolean() });
const eventsOut = z.object({ events_enabled: z.boolean() });

async function readFiller({ station, caller }: Call): Promise<z.output<typeof fillerOut>> {
  const override = await readValue(station.db, fillerOverride);
  return {
    spec: specFor(caller, override ?? station.settings.CONTINOUS_AUDIOSPEC),
    overridden: override !== null,
  };
}

export const getFiller = operation({
  name: "filler.get",
  method: "GET",
  path: "/filler",
  summary: "The filler override, or else the configured filler",
  need: "viewer",
  input: none,
  output: fillerOut,
  run: (_, call) => readFiller(call),
});

export const overrideFiller = operation({
  name: "filler.override",
  method: "PUT",
  path: "/filler",
  summary: "Overrides the filler and the dayparts, and replaces the filler that is queued",
  need: "editor",
  input: z.object({ spec: anySpec.describe("An audiospec") }),
  output: fillerOut,
  async run({ spec }, call) {
    requireMayUse(call, spec);
    atField("spec", () => parseAudiospec(call.station.registry, spec));
    await writeValue(call.station.db, fillerOverride, writtenSpec(spec));
    return readFiller(call);
  },
});

export const restoreFiller = operation({
  name: "filler.restore",
  method: "DELETE",
  path: "/filler",
  summary: "Removes the override, and replaces the filler that is queued",
  need: "editor",
  input: none,
  output: fillerOut,
  async run(_, call) {
    await writeValue(call.station.db, fillerOverride, null);
    return readFiller(call);
  },
});

export const getEventsEnabled = operation({
  name: "events_enabled.get",
  method: "GET",
  path: "/events-enabled",
  summary: "Whether alarms air",
  need: "viewer",
  input: none,
  output: eventsOut,
  run: async (_, { station }) => ({ events_enabled: await readValue(station.db, eventsEnabled) }),
});

export const setEventsEnabled = operation({
  name: "events_enabled.set",
  method: "PUT",
  path: "/events-enabled",
  summary: "Pauses or resumes events. While they are paused, rings are dropped",
  need: "editor",
  input: eventsOut,
  output: eventsOut,
  async run(input, { station }) {
    await writeValue(station.db, eventsEnabled, input.events_enabled);
    return input;
  },
});

export const refresh = operation({
  name: "refresh",
  method: "POST",
  path: "/refresh",
  summary: "Checks MPD's queue and plans again",
  need: "editor",
  harmless: true,
  input: none,
  output: z.object({ status: z.literal("ok") }),
  async run(_, { station }) {
    await publish(station.db, { type: "refresh" });
    return { status: "ok" as const };
  },
});

export const onAirOperations = [
  operation({
    name: "now",
    method: "GET",
    path: "/now",
    summary: "What plays, what is queued, and the next events",
    need: "viewer",
    input: none,
    output: nowOut,
    run: (_, { station }) => readNow(station),
  }),
  operation({
    name: "now_playing",
    method: "GET",
    path: "/now-playing",
    summary: "The song on air, for a station's web site. PUBLIC_NOW_PLAYING opens it to anyone",
    need: ({ PUBLIC_NOW_PLAYING }) => (PUBLIC_NOW_PLAYING ? "anyone" : "viewer"),
    input: none,
    output: z.object({
      playing: z.boolean(),
      title: z.string().nullable(),
      artist: z.string().nullable(),
      album: z.string().nullable(),
      event: z.string().nullable(),
      started_at: instantOut.nullable(),
      duration: z.number().nullable(),
    }),
    async run(_, { station }) {
      const { state, current } = await readValue(station.db, onAir);
      const { title = null, artist = null, album = null, durationSeconds = null } = current ?? {};
      return {
        playing: state === "play",
        title,
        artist,
        album,
        duration: durationSeconds,
        event: (current?.source === "event" && current.label) || null,
        started_at: current ? station.zone.iso(current.startsAtMs) : null,
      };
    },
  }),
  operation({
    name: "play",
    method: "POST",
    path: "/play",
    summary: "Airs an audiospec or a stored action now",
    need: "editor",
    input: z.object({
      spec: anySpec.optional().describe("An audiospec"),
      action_id: idField.optional().describe("In place of spec"),
      nick: nickField,
      ...rulesFields.shape,
    }),
    output: occurrenceOut,
    status: 202,
    async run({ spec, action_id, nick, ...rest }, call) {
      const { station } = call;
      checkStorable({ nick, ...rest });
      if ((spec === undefined) === (action_id === undefined))
        throw invalid("spec", "give either spec or action_id");
      const stored =
        action_id &&
        currentRecord(
          `action ${action_id}`,
          await station.db.action.findUnique({ where: { id: action_id } }),
        );
      const audio = stored ? stored.spec : spec;
      requireMayUse(call, audio);
      atField(stored ? "action_id" : "spec", () => parseAudiospec(station.registry, audio));
      const request = {
        actionId: action_id ?? null,
        spec: audio,
        nick,
        rules: parseRules(station.registry, rest),
      };
      return presentOccurrence(await playNow(station, request), station.zone);
    },
  }),
  operation({
    name: "skip",
    method: "POST",
    path: "/skip",
    summary: "Goes on to the next song",
    need: "editor",
    input: z.object({
      song_id: z.int().optional().describe("Skips only if this song still plays"),
    }),
    output: z.object({ song_id: z.int() }),
    status: 202,
    async run({ song_id }, { station }) {
      const songId = song_id ?? (await readNow(station)).current?.song_id;
      if (songId === undefined) throw new Conflict("nothing is playing");
      await publish(station.db, { type: "skip", songId });
      return { song_id: songId };
    },
  }),
  getFiller,
  overrideFiller,
  restoreFiller,
  getEventsEnabled,
  setEventsEnabled,
  refresh,
];
