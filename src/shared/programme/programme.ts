// Where the filler comes from at each instant.

import { createHash } from "node:crypto";
import { readValue } from "../database/station-values.js";
import { atField } from "../kinds/validate.js";
import type { Notice } from "../station/notices.js";
import type { Store } from "../station/station.js";
import { fillerOverride } from "../station/switches.js";
import { isJsonObject } from "../text/json.js";
import { DAY_MS, weekdayOf, type Zone } from "../timegen/zone.js";
import { type DaypartSpec, daypartFields, daypartSeconds, parseDaypart } from "./daypart-spec.js";
import { SOURCE_NAMES } from "./source-names.js";

/** The override, a daypart or the configured filler. Its audiospecs are as they were written. */
export interface FillerSource extends Pick<DaypartSpec, "sources" | "jingle"> {
  key: string;
  name: string;
}

export interface ScheduledDaypart {
  id: number;
  spec: DaypartSpec;
  source: FillerSource;
}

export interface Programme {
  override: FillerSource | undefined;
  /** The enabled ones. Where they overlap, the earlier in this list wins. */
  dayparts: ScheduledDaypart[];
  configured: FillerSource;
}

function fillerSource(
  place: string,
  name: string,
  { sources, jingle }: Pick<DaypartSpec, "sources" | "jingle">,
): FillerSource {
  const content = createHash("sha1").update(JSON.stringify([sources, jingle]));
  return { key: `${place}:${content.digest("hex").slice(0, 12)}`, name, sources, jingle };
}

function singleSource(place: string, name: string, spec: Record<string, unknown>): FillerSource {
  return fillerSource(place, name, { sources: [{ spec, weight: 1 }] });
}

function scheduled(id: number, spec: DaypartSpec): ScheduledDaypart {
  return { id, spec, source: fillerSource(`daypart ${id}`, spec.nick || `daypart ${id}`, spec) };
}

function byPrecedence(dayparts: ScheduledDaypart[]): ScheduledDaypart[] {
  return dayparts
    .filter(({ spec }) => spec.enabled)
    .sort(
      (a, b) =>
        b.spec.priority - a.spec.priority ||
        daypartSeconds(a.spec) - daypartSeconds(b.spec) ||
        b.id - a.id,
    );
}

/** Whether the programme has to be loaded again after this notice. */
export function outdatesProgramme(notice: Notice): boolean {
  if (notice.type === "value") return notice.name === fillerOverride.name;
  return notice.type === "programme" || notice.type === "refresh";
}

export async function loadProgramme({ db, settings }: Store): Promise<Programme> {
  const [override, rows] = await Promise.all([
    readValue(db, fillerOverride),
    db.daypart.findMany(),
  ]);
  const dayparts = rows.flatMap(({ id, spec }) => {
    const { data } = daypartFields.safeParse(spec);
    return data ? [scheduled(id, data)] : [];
  });
  return {
    override: override ? singleSource("override", SOURCE_NAMES.override, override) : undefined,
    dayparts: byPrecedence(dayparts),
    configured: singleSource("configured", SOURCE_NAMES.configured, settings.CONTINOUS_AUDIOSPEC),
  };
}

/**
 * The programme as it would be if these dayparts were saved. One with an `id` takes the place of
 * the stored one, and one without is added.
 */
export function withDayparts(
  { registry }: Pick<Store, "registry">,
  programme: Programme,
  specs: readonly unknown[],
): Programme {
  const dayparts = new Map(programme.dayparts.map((daypart) => [daypart.id, daypart]));
  const givenIds = specs.map((spec) => (isJsonObject(spec) && Number(spec.id)) || 0);
  let lastId = Math.max(0, ...dayparts.keys(), ...givenIds);
  for (const [index, spec] of specs.entries()) {
    const id = givenIds[index] || ++lastId;
    const parsed = atField(`dayparts.${index}`, () => parseDaypart(registry, spec));
    dayparts.set(id, scheduled(id, parsed));
  }
  return { ...programme, dayparts: byPrecedence([...dayparts.values()]) };
}

/** Its ends are mapped to instants, so that an hour that the clock repeats does not restart it. */
function covers(daypart: DaypartSpec, atMs: number, zone: Zone): boolean {
  const todayMs = Math.floor(zone.wallAt(atMs) / DAY_MS) * DAY_MS;
  return [todayMs, todayMs - DAY_MS].some((dayMs) => {
    if (daypart.weekdays.length > 0 && !daypart.weekdays.includes(weekdayOf(dayMs))) return false;
    const startWallMs = dayMs + daypart.start * 1000;
    const endWallMs = startWallMs + daypartSeconds(daypart) * 1000;
    return atMs >= zone.instantOf(startWallMs) && atMs < zone.instantOf(endWallMs);
  });
}

export function sourceAt(programme: Programme, atMs: number, zone: Zone): FillerSource {
  return (
    programme.override ??
    programme.dayparts.find(({ spec }) => covers(spec, atMs, zone))?.source ??
    programme.configured
  );
}

/** Changes whenever the source in force, or its content, does. */
export function sourceKeyAt(programme: Programme, atMs: number, zone: Zone): string {
  return sourceAt(programme, atMs, zone).key;
}
