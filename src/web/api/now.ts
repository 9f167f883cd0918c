// What is on air and what comes next, for the API and for `rigira status`.
import { z } from "zod";
import { readValue } from "../../shared/database/station-values.js";
import { OPEN_STATES, rulesOf } from "../../shared/schedule/occurrences.js";
import { type ListedSong, onAir, SOURCES } from "../../shared/station/on-air.js";
import type { Store } from "../../shared/station/station.js";
import { eventsEnabled } from "../../shared/station/switches.js";
import { isJsonObject } from "../../shared/text/json.js";
import type { Zone } from "../../shared/timegen/zone.js";
import { instantOut } from "./records.js";

const NEXT_EVENTS = 10;
const text = z.string().nullable();

const songOut = z.object({
  song_id: z.int(),
  title: text,
  artist: text,
  album: text,
  origin: z.string(),
  source: z.enum(SOURCES),
  label: text.describe("The event's nick, or the name of the filler's source"),
  occurrence_id: z.int().nullable(),
  starts_at: instantOut.describe("For a queued song, when it is expected to"),
  duration: z.number().nullable(),
});

const nextEventOut = z.object({
  alarm_id: z.int().nullable(),
  occurrence_id: z.int().nullable().describe("Null until the ring is planned"),
  nick: text,
  at: instantOut,
  timing: z.string(),
  state: text,
});

export const nowOut = z.object({
  time: instantOut,
  timezone: z.string(),
  state: z.enum(["play", "pause", "stop", "disconnected"]),
  player_active: z.boolean().describe("False when no player runs; what plays is then unknown"),
  current: songOut.extend({ elapsed: z.number() }).nullable(),
  queue: z.array(songOut),
  next_events: z.array(nextEventOut),
  events_enabled: z.boolean(),
  notes: z.array(z.string()).describe("What this MPD cannot do, or why it cannot be reached"),
});
export type Now = z.output<typeof nowOut>;

function presentSong(song: ListedSong, zone: Zone): z.output<typeof songOut> {
  const { title = null, artist = null, album = null, label = null, origin, source } = song;
  return {
    song_id: song.songId,
    title,
    artist,
    album,
    origin,
    source,
    label,
    occurrence_id: song.occurrenceId ?? null,
    starts_at: zone.iso(song.startsAtMs),
    duration: song.durationSeconds ?? null,
  };
}

async function nextEvents({ db, zone }: Store): Promise<Now["next_events"]> {
  const take = NEXT_EVENTS;
  const planned = await db.occurrence.findMany({
    where: { state: { in: OPEN_STATES } },
    orderBy: { at: "asc" },
    take,
  });
  const first = {
    where: { nextRingAt: { not: null } },
    orderBy: { nextRingAt: "asc" as const },
    take,
  };
  const later = await db.alarm.findMany(first);
  return [
    ...planned.map((occurrence) => {
      const { id, alarmId, nick, at, state } = occurrence;
      return {
        alarm_id: alarmId,
        occurrence_id: id,
        nick,
        at,
        state,
        timing: rulesOf(occurrence).timing,
      };
    }),
    ...later.map(({ id, spec, nextRingAt }) => {
      const { nick, timing } = isJsonObject(spec) ? spec : {};
      const named = { nick: nick ? String(nick) : null, timing: String(timing || "next") };
      return {
        alarm_id: id,
        occurrence_id: null,
        at: nextRingAt ?? new Date(),
        state: null,
        ...named,
      };
    }),
  ]
    .sort((a, b) => +a.at - +b.at)
    .slice(0, take)
    .map((event) => ({ ...event, at: zone.iso(event.at) }));
}

export async function readNow(store: Store): Promise<Now> {
  const { db, zone, clock } = store;
  const players =
    await db.$executeRaw`SELECT 1 FROM leases WHERE role = 'player' AND expires_at > now()`;
  const unknown = { ...onAir.initial, notes: ["no player is running"] };
  const { state, current, upcoming, seenAtMs, notes } =
    players > 0 ? await readValue(db, onAir) : unknown;
  const nowMs = clock.now();
  const elapsedMs = (state === "play" ? nowMs : seenAtMs) - (current?.startsAtMs ?? 0);
  return {
    time: zone.iso(nowMs),
    timezone: zone.name,
    state,
    player_active: players > 0,
    current: current
      ? { ...presentSong(current, zone), elapsed: Math.max(0, elapsedMs) / 1000 }
      : null,
    queue: upcoming.map((song) => presentSong(song, zone)),
    next_events: await nextEvents(store),
    events_enabled: await readValue(db, eventsEnabled),
    notes,
  };
}
