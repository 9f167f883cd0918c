// Changes to a single ring, which leave the alarm's other rings as they are.
import { z } from "zod";
import type { Alarm } from "../../../shared/database/generated/client.js";
import { Conflict } from "../../../shared/errors.js";
import { idField, instantField } from "../../../shared/kinds/fields.js";
import { parseTimespec, rulesFields } from "../../../shared/kinds/timespec.js";
import { invalid } from "../../../shared/kinds/validate.js";
import { insertAlarm, patchAlarm } from "../../../shared/schedule/alarms.js";
import { currentRecord } from "../../../shared/schedule/specs.js";
import type { Store } from "../../../shared/station/station.js";
import { isJsonObject, type JsonObject } from "../../../shared/text/json.js";
import { epochMsOf, type Instant, parseInstant } from "../../../shared/timegen/instant.js";
import { operation } from "../operation.js";
import { alarmOut, presentAlarm } from "../records.js";
import { requireMayAttach } from "./alarms.js";

/** Beyond this many entries, `exclude` loses the skipped rings that are long past. */
const TIDY_FROM_ENTRIES = 200;

const ringIn = z.object({ id: idField, at: instantField.describe("The ring") });

function specOf({ spec }: Alarm): JsonObject {
  return isJsonObject(spec) ? spec : {};
}

function kindOf(alarm: Alarm): string {
  return String(specOf(alarm).kind).trim().toLowerCase();
}

function futureMs({ zone, clock }: Store, field: string, instant: Instant): number {
  const atMs = epochMsOf(instant, zone);
  if (atMs <= clock.now()) throw invalid(field, `${zone.local(atMs)} has passed`);
  return atMs;
}

function requireRing({ registry, zone }: Store, alarm: Alarm, atMs: number): void {
  if (parseTimespec(registry, zone, alarm.spec).nextRing(atMs - 1) === atMs) return;
  throw new Conflict(`alarm ${alarm.id} does not ring at ${zone.local(atMs)}`);
}

function withoutRing(store: Store, alarm: Alarm, atMs: number): { exclude: string[] } {
  requireRing(store, alarm, atMs);
  if (!store.registry.alarms.get(kindOf(alarm))?.schema.shape.exclude)
    throw new Conflict(`a ${kindOf(alarm)} alarm cannot leave out a ring; edit or disable it`);
  const entries = [specOf(alarm).exclude ?? []]
    .flat()
    .flatMap((text) => String(text).split(/[\r\n]+/))
    .filter((entry) => entry.trim() !== "");
  const matters = (entry: string): boolean => {
    const instant = parseInstant(entry);
    return !instant || !("epochMs" in instant) || instant.epochMs > store.clock.now();
  };
  const kept = entries.length < TIDY_FROM_ENTRIES ? entries : entries.filter(matters);
  return { exclude: [...kept, store.zone.iso(atMs)] };
}

export const oneRingOperations = [
  operation({
    name: "rings.skip",
    method: "POST",
    path: "/alarms/:id/skip",
    summary: "Leaves out one ring of a repeating alarm, by adding it to exclude",
    need: "editor",
    input: ringIn,
    output: alarmOut,
    async run({ id, at }, { station, caller, expectedVersion }) {
      const atMs = futureMs(station, "at", at);
      const alarm = await station.db.$transaction((tx) =>
        patchAlarm(
          station,
          tx,
          id,
          (stored) => withoutRing(station, stored, atMs),
          expectedVersion,
        ),
      );
      return presentAlarm(station, alarm, caller);
    },
  }),
  operation({
    name: "rings.move",
    method: "POST",
    path: "/alarms/:id/move",
    summary:
      "Moves one ring, and gives the single alarm that now has it. A repeating alarm leaves it out",
    need: "editor",
    input: ringIn.extend({ to: instantField.describe("When it is to ring instead") }),
    output: alarmOut,
    async run({ id, at, to }, call) {
      const { station, caller, expectedVersion } = call;
      const atMs = futureMs(station, "at", at);
      const timestamp = station.zone.iso(futureMs(station, "to", to));
      const before = currentRecord(
        `alarm ${id}`,
        await station.db.alarm.findUnique({ where: { id } }),
        expectedVersion,
      );
      const repeats = kindOf(before) !== "single";
      if (repeats) await requireMayAttach(call, before.actionIds);

      const patchOf = (stored: Alarm): object => {
        requireRing(station, stored, atMs);
        return repeats ? withoutRing(station, stored, atMs) : { timestamp };
      };
      const moved = await station.db.$transaction(async (tx) => {
        const alarm = await patchAlarm(station, tx, id, patchOf, before.version);
        if (!repeats) return alarm;
        const carried = Object.entries(specOf(alarm)).filter(
          ([field]) => field === "nick" || field in rulesFields.shape,
        );
        // An imported alarm may name an action that is gone, which a new one may not.
        const stored = await tx.action.findMany({ where: { id: { in: alarm.actionIds } } });
        const actions = alarm.actionIds.filter((used) =>
          stored.some((action) => action.id === used),
        );
        return insertAlarm(station, tx, {
          ...Object.fromEntries(carried),
          kind: "single",
          timestamp,
          actions,
        });
      });
      return presentAlarm(station, moved, caller);
    },
  }),
];
