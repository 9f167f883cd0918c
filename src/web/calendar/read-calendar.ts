import { Breather } from "../../shared/breather.js";
import type { Store } from "../../shared/station/station.js";
import type { Zone } from "../../shared/timegen/zone.js";
import type { CalendarBlock, CalendarPage } from "../api/operations/calendar.js";
import { type Block, markOverlaps, type Span } from "./block.js";
import { expectedLengths } from "./expected-lengths.js";
import { futureBlocks, readAlarms } from "./future-blocks.js";
import { frequentInPast, pastBlocks } from "./past-blocks.js";

/** An answer is turned into JSON in one go, so it must stay small. */
const MAX_BLOCKS = 2500;
const MAX_NICK_LENGTH = 120;
const MAX_REASON_LENGTH = 300;

function presentBlock(block: Block, zone: Zone): CalendarBlock {
  const { outcome } = block;
  return {
    alarm_id: block.alarmId,
    nick: block.nick?.slice(0, MAX_NICK_LENGTH) ?? null,
    at: zone.iso(block.atMs),
    seconds: Math.round(block.seconds * 10) / 10,
    guessed: block.guessed || undefined,
    overlaps: block.overlaps,
    state: outcome?.state,
    aired_at: outcome?.airedAtMs === undefined ? undefined : zone.iso(outcome.airedAtMs),
    reason: outcome?.reason?.slice(0, MAX_REASON_LENGTH),
  };
}

/** Ends a page between two instants, so that the next one neither repeats nor loses a ring. */
function cutPage(blocks: Block[]): { page: Block[]; nextMs: number | undefined } {
  const nextMs = blocks[MAX_BLOCKS]?.atMs;
  if (nextMs === undefined) return { page: blocks, nextMs };
  const page = blocks.filter(({ atMs }) => atMs < nextMs);
  return page.length > 0 ? { page, nextMs } : { page: blocks, nextMs: nextMs + 1 };
}

/** The stored occurrences up to now, and the alarms' rings from then on. */
export async function readCalendar(
  store: Store,
  span: Span,
  withFrequent: boolean,
): Promise<CalendarPage> {
  const breather = new Breather();
  const nowMs = store.clock.now();
  const past = { fromMs: span.fromMs, toMs: Math.min(span.toMs, nowMs + 1) };
  const future = { fromMs: Math.max(span.fromMs, nowMs + 1), toMs: span.toMs };

  const alarms = await readAlarms(store, span, breather);
  const hidden = withFrequent ? [] : alarms.filter((alarm) => alarm.frequent).map(({ id }) => id);
  const hiddenInPast = new Set([
    ...hidden,
    ...(withFrequent ? [] : await frequentInPast(store, past)),
  ]);
  const blocks = await pastBlocks(store, past, [...hiddenInPast], MAX_BLOCKS + 1);

  const shown = alarms.filter((alarm) => withFrequent || !alarm.frequent);
  const room = MAX_BLOCKS + 1 - blocks.length;
  if (room > 0 && future.fromMs < future.toMs) {
    const lengths = await expectedLengths(store, shown, breather);
    blocks.push(...(await futureBlocks(shown, lengths, future, room, breather)));
  }

  const { page, nextMs } = cutPage(blocks);
  markOverlaps(page, nowMs);
  const items: CalendarBlock[] = [];
  for (const block of page) {
    items.push(presentBlock(block, store.zone));
    await breather.breathe();
  }
  return {
    items,
    hidden_alarms: hiddenInPast.size,
    next: nextMs === undefined ? null : store.zone.iso(nextMs),
  };
}
