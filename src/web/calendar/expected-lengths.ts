// How long an event will last: exactly where its actions say, and otherwise as long as last time.
import { batches } from "../../shared/batches.js";
import type { Breather } from "../../shared/breather.js";
import { within } from "../../shared/clock.js";
import { GUESSED_DURATION_SECONDS } from "../../shared/items/item.js";
import { type Audiospec, parseAudiospec } from "../../shared/kinds/audiospec.js";
import type { Store } from "../../shared/station/station.js";
import { knownSeconds, measureFiles } from "../files/file-lengths.js";
import type { Length, RingingAlarm } from "./future-blocks.js";

const BATCH = 250;
/** Files that are not measured by then are guessed at this time, and known the next. */
const MEASURING_MS = 200;

async function readActions(
  store: Store,
  ids: number[],
  breather: Breather,
): Promise<Map<number, Audiospec>> {
  const actions = new Map<number, Audiospec>();
  for (const some of batches(ids, BATCH)) {
    const rows = await store.db.$queryRaw<{ id: number; spec: unknown }[]>`
      SELECT id, spec FROM actions WHERE id = ANY(${some}::int[])`;
    for (const { id, spec } of rows) {
      try {
        actions.set(id, parseAudiospec(store.registry, spec));
      } catch {
        // An action that cannot be used yields nothing, and so takes no time.
      }
      await breather.breathe();
    }
  }
  return actions;
}

/** Looks only at each alarm's last few rings, so that a long history costs nothing. */
async function lastAiredSeconds({ db }: Store, alarmIds: number[]): Promise<Map<number, number>> {
  const seconds = new Map<number, number>();
  for (const some of batches(alarmIds, BATCH)) {
    const rows = await db.$queryRaw<{ id: number; seconds: number | null }[]>`
      SELECT alarm.id, (SELECT sum((item->>'durationSeconds')::float8)
        FROM jsonb_array_elements(aired.items) item) AS seconds
      FROM unnest(${some}::int[]) AS alarm(id), LATERAL (
        SELECT items FROM (SELECT items, state, at FROM occurrences
          WHERE alarm_id = alarm.id AND at <= now() ORDER BY at DESC LIMIT 5) recent
        WHERE state = 'aired' ORDER BY at DESC LIMIT 1) aired`;
    for (const row of rows) if (row.seconds) seconds.set(row.id, row.seconds);
  }
  return seconds;
}

function fixedFiles({ kind, fields }: Audiospec, { settings }: Store): string[] {
  return kind.name === "static" ? (kind.localPaths?.(fields, settings) ?? []) : [];
}

function actionLengths(spec: Audiospec, store: Store): Length[] {
  const { duration, howmany, urls } = spec.fields;
  if (typeof duration === "number")
    return [{ seconds: duration, guessed: spec.kind.name !== "stream" }];
  const files = fixedFiles(spec, store).map(knownSeconds);
  if (files.length > 0) {
    return files.map((seconds) => ({
      seconds: seconds ?? GUESSED_DURATION_SECONDS,
      guessed: seconds === undefined,
    }));
  }
  const count = typeof howmany === "number" ? howmany : Array.isArray(urls) ? urls.length : 1;
  return [{ seconds: count * GUESSED_DURATION_SECONDS, guessed: true }];
}

/** Reads what it takes, and returns a function that gives the length of any of the alarms. */
export async function expectedLengths(
  store: Store,
  alarms: RingingAlarm[],
  breather: Breather,
): Promise<(alarm: RingingAlarm) => Length> {
  const actionIds = new Set(alarms.flatMap(({ timespec }) => timespec.actionIds));
  const actions = await readActions(store, [...actionIds], breather);
  const files = new Set<string>();
  for (const spec of actions.values()) {
    for (const file of fixedFiles(spec, store)) files.add(file);
    await breather.breathe();
  }
  const [lastSeconds] = await Promise.all([
    lastAiredSeconds(
      store,
      alarms.map(({ id }) => id),
    ),
    within(MEASURING_MS, "the disk", measureFiles(files)).catch(() => {}),
  ]);

  return ({ id, timespec }) => {
    const parts = timespec.actionIds
      .flatMap((actionId) => actions.get(actionId) ?? [])
      .flatMap((spec) => actionLengths(spec, store));
    const guessed = parts.some((part) => part.guessed);
    const sum = parts.reduce((total, part) => total + part.seconds, 0);
    const seconds = guessed ? (lastSeconds.get(id) ?? sum) : sum;
    return { seconds: Math.min(seconds, timespec.rules.max_duration ?? seconds), guessed };
  };
}
