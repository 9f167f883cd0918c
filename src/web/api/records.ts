// How stored records look in answers.
import { z } from "zod";
import { type Caller, hasRole } from "../../shared/access/gate.js";
import type { Action, Airing, Alarm, Occurrence } from "../../shared/database/generated/client.js";
import { OccurrenceState } from "../../shared/database/generated/enums.js";
import type { Item } from "../../shared/items/item.js";
import { parseTimespec } from "../../shared/kinds/timespec.js";
import { rulesOf } from "../../shared/schedule/occurrences.js";
import { itemsOf } from "../../shared/schedule/preparations.js";
import type { Store } from "../../shared/station/station.js";
import { isJsonObject, type JsonObject } from "../../shared/text/json.js";
import { maskSpec } from "../../shared/text/secrets.js";
import type { Zone } from "../../shared/timegen/zone.js";

export const instantOut = z.string().meta({ format: "date-time" });
const text = z.string().nullable();

export const actionOut = z.looseObject({
  id: z.int(),
  version: z.int(),
  problem: text.describe("Why it cannot be used, if it was imported with a fault"),
});

export const alarmOut = actionOut.extend({
  enabled: z.boolean(),
  actions: z.array(z.int()),
  next_ring: instantOut.nullable(),
});

export const itemOut = z.object({
  type: z.enum(["spool", "uri", "stream"]),
  origin: z.string(),
  title: text,
  artist: text,
  duration: z.number().nullable(),
});

export const occurrenceOut = z.object({
  id: z.int(),
  alarm_id: z.int().nullable(),
  nick: text,
  at: instantOut,
  timing: z.string(),
  state: z.enum(OccurrenceState),
  reason: text,
  queued_at: instantOut.nullable(),
  aired_at: instantOut.nullable(),
  items: z.array(itemOut),
});

export const airingOut = z.object({
  id: z.string(),
  started_at: instantOut,
  seconds_played: z.number().nullable().describe("Null while it plays"),
  title: text,
  artist: text,
  album: text,
  isrc: text,
  origin: z.string(),
  source: z.string(),
  event: text,
  occurrence_id: z.int().nullable(),
});

/** A spec as it was written. A viewer does not get its secrets. */
export function specFor(caller: Caller | undefined, spec: unknown): JsonObject {
  if (!isJsonObject(spec)) return {};
  return hasRole(caller, "editor") ? spec : maskSpec(spec);
}

export function presentAction(
  { id, version, problem, spec }: Action,
  caller: Caller | undefined,
): z.output<typeof actionOut> {
  return { ...specFor(caller, spec), id, version, problem };
}

/** An alarm's stored next ring is the first that is not planned yet, so this works it out afresh. */
function nextRingMs({ registry, zone, clock }: Store, alarm: Alarm): number | undefined {
  try {
    const { enabled, nextRing } = parseTimespec(registry, zone, alarm.spec);
    return enabled ? nextRing(clock.now()) : undefined;
  } catch {
    return undefined;
  }
}

export function presentAlarm(
  store: Store,
  alarm: Alarm,
  caller: Caller | undefined,
): z.output<typeof alarmOut> {
  const { id, version, problem, actionIds } = alarm;
  const spec = specFor(caller, alarm.spec);
  const ringMs = nextRingMs(store, alarm);
  return {
    timing: "next",
    ...spec,
    id,
    version,
    problem,
    enabled: problem === null && spec.enabled !== false,
    actions: actionIds,
    next_ring: ringMs === undefined ? null : store.zone.iso(ringMs),
  };
}

export function presentItem({
  type,
  origin,
  title,
  artist,
  durationSeconds,
}: Item): z.output<typeof itemOut> {
  return {
    type,
    origin,
    title: title ?? null,
    artist: artist ?? null,
    duration: durationSeconds ?? null,
  };
}

export function presentOccurrence(
  occurrence: Occurrence,
  zone: Zone,
): z.output<typeof occurrenceOut> {
  const { id, alarmId, nick, at, state, reason, queuedAt, airedAt } = occurrence;
  return {
    id,
    alarm_id: alarmId,
    nick,
    at: zone.iso(at),
    state,
    reason,
    timing: rulesOf(occurrence).timing,
    queued_at: queuedAt && zone.iso(queuedAt),
    aired_at: airedAt && zone.iso(airedAt),
    items: itemsOf(occurrence).map(presentItem),
  };
}

export function presentAiring(airing: Airing, zone: Zone): z.output<typeof airingOut> {
  const { id, startedAt, playedSeconds, occurrenceId, ...rest } = airing;
  return {
    id,
    started_at: zone.iso(startedAt),
    seconds_played: playedSeconds,
    ...rest,
    occurrence_id: occurrenceId,
  };
}
