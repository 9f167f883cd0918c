// What the grid draws. Where rings are too close to tell apart, one tile stands for several.
import type { CalendarBlock } from "../api/types.js";
import { DAY_MS, HOUR_MS, wallAt, wallOf } from "../time/station-time.js";
import type { View } from "./views.js";

export interface Tile {
  /** Wall times. */
  startMs: number;
  endMs: number;
  blocks: CalendarBlock[];
}

const ROOM = {
  day: { slotMs: HOUR_MS, tiles: 6 },
  week: { slotMs: HOUR_MS, tiles: 3 },
  month: { slotMs: DAY_MS, tiles: 4 },
};
const LONG_SECONDS = 20 * 60;

export function startOf(block: CalendarBlock): number {
  return wallOf(block.aired_at ?? block.at);
}

function tileOf(block: CalendarBlock, view: View): Tile {
  const startMs = startOf(block);
  const wallEndMs = wallAt(Date.parse(block.aired_at ?? block.at) + block.seconds * 1000);
  // When the clock goes back, a block can end before it starts.
  const endMs = wallEndMs > startMs ? wallEndMs : startMs + Math.max(1, block.seconds) * 1000;
  return { startMs, endMs: view === "month" ? startMs + 1 : endMs, blocks: [block] };
}

export function tilesOf(blocks: CalendarBlock[], view: Exclude<View, "list">): Tile[] {
  const room = ROOM[view];
  const slots = new Map<number, CalendarBlock[]>();
  for (const block of blocks) {
    const slotMs = Math.floor(startOf(block) / room.slotMs) * room.slotMs;
    const slot = slots.get(slotMs) ?? [];
    slots.set(slotMs, slot);
    slot.push(block);
  }
  return [...slots].flatMap(([slotMs, slot]) => {
    if (slot.length <= room.tiles) return slot.map((block) => tileOf(block, view));
    const long = slot.filter(({ seconds }) => seconds >= LONG_SECONDS);
    const apart =
      view === "month"
        ? [...long, ...slot.filter((block) => !long.includes(block))].slice(0, room.tiles - 1)
        : long.length < room.tiles
          ? long
          : [];
    const endMs = slotMs + room.slotMs;
    const rest = {
      startMs: view === "month" ? endMs - 1 : slotMs,
      endMs,
      blocks: slot.filter((block) => !apart.includes(block)),
    };
    return [...apart.map((block) => tileOf(block, view)), rest];
  });
}

export function wentWrong({ state }: CalendarBlock): boolean {
  return state === "missed" || state === "failed" || state === "filtered";
}
