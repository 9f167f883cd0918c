import type { Breather } from "../../shared/breather.js";
import { messageOf, UserError } from "../../shared/errors.js";
import { type Audiospec, parseAudiospec } from "../../shared/kinds/audiospec.js";
import { parseTimespec, type Timespec } from "../../shared/kinds/timespec.js";
import { atField } from "../../shared/kinds/validate.js";
import { patchedSpec } from "../../shared/schedule/specs.js";
import type { SimulationRequest } from "../../shared/station/reports.js";
import type { Store } from "../../shared/station/station.js";
import { isJsonObject } from "../../shared/text/json.js";
import { ringsBetween } from "../../shared/timegen/rings.js";
import { readStoredSchedule } from "../../shared/transfer/schedule-file.js";

const MAX_SIMULATED_RINGS = 50_000;

export interface SimulatedRing {
  atMs: number;
  /** Unsaved alarms count down from -1. */
  alarmId: number;
  timespec: Timespec;
  /** Each is an audiospec, or the reason why it cannot be used. */
  actions: (Audiospec | string)[];
}

/** Every ring from `fromMs` up to `toMs`, of the stored schedule with the unsaved changes made. */
export async function simulatedRings(
  { db, registry, zone }: Store,
  changes: SimulationRequest,
  [fromMs, toMs]: [number, number],
  breather: Breather,
): Promise<SimulatedRing[]> {
  const { alarms, actions } = await readStoredSchedule(db);
  let unsavedActionId = [...actions.keys()].reduce((a, b) => Math.max(a, b), 2_000_000_000);
  const putAction = (field: string, id: number, change: unknown): number => {
    const spec = patchedSpec(actions.get(id), change);
    atField(field, () => parseAudiospec(registry, spec));
    actions.set(id, spec);
    return id;
  };
  for (const [index, change] of changes.actions.entries())
    putAction(`actions.${index}`, Number(change.id), change);
  for (const [index, change] of changes.alarms.entries()) {
    const id = Number(change.id) || -1 - index;
    const spec = patchedSpec(alarms.get(id), change);
    if (Array.isArray(spec.actions)) {
      spec.actions = spec.actions.map((action, place) =>
        isJsonObject(action)
          ? putAction(`alarms.${index}.actions.${place}`, ++unsavedActionId, action)
          : action,
      );
    }
    atField(`alarms.${index}`, () => parseTimespec(registry, zone, spec));
    alarms.set(id, spec);
  }

  const audiospecOf = (id: number): Audiospec | string => {
    try {
      return actions.has(id)
        ? parseAudiospec(registry, actions.get(id))
        : `action ${id} no longer exists`;
    } catch (error) {
      return `action ${id} cannot be used: ${messageOf(error)}`;
    }
  };
  const unusable = await db.alarm.findMany({
    where: { problem: { not: null } },
    select: { id: true },
  });
  for (const { id } of unusable)
    if (!changes.alarms.some((change) => Number(change.id) === id)) alarms.delete(id);

  const rings: SimulatedRing[] = [];
  for (const [alarmId, spec] of alarms) {
    await breather.breathe();
    const timespec = atField(`alarm ${alarmId}`, () => parseTimespec(registry, zone, spec));
    let audio: SimulatedRing["actions"] | undefined;
    for (const atMs of timespec.enabled
      ? ringsBetween(timespec.nextRing, fromMs - 1, toMs - 1)
      : []) {
      audio ??= timespec.actionIds.map(audiospecOf);
      if (rings.push({ atMs, alarmId, timespec, actions: audio }) > MAX_SIMULATED_RINGS) {
        throw new UserError(
          `that time holds more than ${MAX_SIMULATED_RINGS} rings; simulate fewer hours`,
        );
      }
    }
  }
  return rings.sort((a, b) => a.atMs - b.atMs);
}
