import type { Breather } from "../../shared/breather.js";
import { parseTimespec, type Timespec } from "../../shared/kinds/timespec.js";
import type { Store } from "../../shared/station/station.js";
import { ringsBetween } from "../../shared/timegen/rings.js";
import { type Block, SAMPLE_RINGS, type Span } from "./block.js";

const BATCH = 250;
const MAX_PARSED = 5000;

export interface RingingAlarm {
  id: number;
  timespec: Timespec;
  frequent: boolean;
}

export interface Length {
  seconds: number;
  guessed: boolean;
}

/** Parsing is most of the work, and the console asks again after each change. */
const parsed = new WeakMap<Store, Map<string, Timespec>>();

function timespecOf(store: Store, specText: string): Timespec {
  const known = parsed.get(store) ?? new Map<string, Timespec>();
  parsed.set(store, known);
  const timespec =
    known.get(specText) ?? parseTimespec(store.registry, store.zone, JSON.parse(specText));
  if (known.size >= MAX_PARSED) known.clear();
  known.set(specText, timespec);
  return timespec;
}

function isFrequent({ nextRing }: Timespec, firstMs: number, thresholdSeconds: number): boolean {
  const untilMs = firstMs + thresholdSeconds * 1000 * (SAMPLE_RINGS - 1);
  let count = 1;
  for (const _ of ringsBetween(nextRing, firstMs, untilMs - 1))
    if (++count === SAMPLE_RINGS) return true;
  return false;
}

/** Undefined if it is disabled, does not ring in the span, or is of a plugin's kind that fails. */
function ringing(store: Store, id: number, specText: string, span: Span): RingingAlarm | undefined {
  try {
    const timespec = timespecOf(store, specText);
    const firstMs = timespec.enabled ? timespec.nextRing(span.fromMs - 1) : undefined;
    if (firstMs === undefined || firstMs >= span.toMs) return undefined;
    return {
      id,
      timespec,
      frequent: isFrequent(timespec, firstMs, store.settings.UI_CALENDAR_FREQUENCY_THRESHOLD),
    };
  } catch {
    return undefined;
  }
}

/** The alarms that ring in the span. */
export async function readAlarms(
  store: Store,
  span: Span,
  breather: Breather,
): Promise<RingingAlarm[]> {
  const alarms: RingingAlarm[] = [];
  for (let afterId: number | undefined = 0; afterId !== undefined; ) {
    const rows: { id: number; spec: string }[] = await store.db.$queryRaw`
      SELECT id, spec::text FROM alarms WHERE id > ${afterId} AND problem IS NULL
      ORDER BY id LIMIT ${BATCH}`;
    for (const { id, spec } of rows) {
      const alarm = ringing(store, id, spec, span);
      if (alarm) alarms.push(alarm);
      await breather.breathe();
    }
    afterId = rows[BATCH - 1]?.id;
  }
  return alarms;
}

/** The first `limit` rings of all the alarms, in order. No ring beyond those is worked out. */
export async function futureBlocks(
  alarms: RingingAlarm[],
  lengthOf: (alarm: RingingAlarm) => Length,
  span: Span,
  limit: number,
  breather: Breather,
): Promise<Block[]> {
  /** Each alarm's next ring, the earliest last. */
  const pending: { alarm: RingingAlarm; length: Length; atMs: number }[] = [];
  const advance = (alarm: RingingAlarm, length: Length, afterMs: number): void => {
    const atMs = alarm.timespec.nextRing(afterMs);
    if (atMs === undefined || atMs >= span.toMs) return;
    let [low, high] = [0, pending.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((pending[middle]?.atMs ?? 0) > atMs) low = middle + 1;
      else high = middle;
    }
    pending.splice(low, 0, { alarm, length, atMs });
  };
  for (const alarm of alarms) {
    advance(alarm, lengthOf(alarm), span.fromMs - 1);
    await breather.breathe();
  }

  const blocks: Block[] = [];
  for (let ring = pending.pop(); ring && blocks.length < limit; ring = pending.pop()) {
    const { alarm, length, atMs } = ring;
    blocks.push({ alarmId: alarm.id, nick: alarm.timespec.nick ?? null, atMs, ...length });
    advance(alarm, length, atMs);
    await breather.breathe();
  }
  return blocks;
}
