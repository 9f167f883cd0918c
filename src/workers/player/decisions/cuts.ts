import type { Rules } from "../../../shared/kinds/timespec.js";
import { LANDING_TOLERANCE_MS } from "../../../shared/queues/jobs.js";
import { nameOf } from "../../../shared/schedule/occurrences.js";
import { belongsToEvent, type Entry, isFiller, type LiveEvent, resumedEntry } from "../entry.js";
import { forcedEndMs, naturalRemainingSeconds, type View } from "../view.js";
import { compareEntries, mayCut } from "./placement.js";

/** The current song is to end before its time. */
export interface Cut {
  atMs: number;
  reason: string;
  /** The event that cuts in; undefined when the song has had its time. */
  event?: LiveEvent;
}

/** When an event with these rules stops waiting for the current song. */
export function cutInAtMs(ringAtMs: number, { timing, max_wait }: Rules): number | undefined {
  if (timing === "next") return undefined;
  return timing === "hard" ? ringAtMs : ringAtMs + max_wait * 1000;
}

/** The next cut of the current song. A pause is respected, so there is none unless MPD plays. */
export function plannedCut(view: View, entries: readonly Entry[]): Cut | undefined {
  if (view.status.state !== "play" || !view.current) return undefined;
  const playing = view.current.entry;
  const waiting = [
    ...view.upcoming.map(({ entry }) => entry),
    ...entries.filter(({ phase, event }) => phase === "intended" && event?.gate !== "storing"),
  ];
  const cuts: Cut[] = waiting
    .filter(belongsToEvent)
    .sort((a, b) => compareEntries(a, b, view))
    .flatMap(({ event }) =>
      event.cutAtMs !== undefined && mayCut(event, playing)
        ? { atMs: Math.max(event.cutAtMs, view.nowMs), reason: `${nameOf(event)} cuts in`, event }
        : [],
    );
  const endMs = forcedEndMs(playing);
  if (endMs !== undefined)
    cuts.push({ atMs: Math.max(endMs, view.nowMs), reason: "its time is up" });
  return cuts.sort((a, b) => a.atMs - b.atMs)[0];
}

/** Whether to fade before a cut. Music that ends by itself about then is left alone. */
export function needsFade(cut: Cut, view: View): boolean {
  const leftMs = (naturalRemainingSeconds(view) ?? Number.POSITIVE_INFINITY) * 1000;
  return (
    view.nowMs + leftMs - view.status.crossfadeSeconds * 1000 > cut.atMs + LANDING_TOLERANCE_MS
  );
}

/**
 * A fade ends at this share of the volume, which on MPD's scale is 27 dB down. If the player dies
 * just then, the station is quiet and not silent until another takes over.
 */
const FADE_FLOOR = 0.3;

/** The volume at `nowMs` of a fade that ends at `endMs`. */
export function fadedVolume(
  fullVolume: number,
  startMs: number,
  endMs: number,
  nowMs: number,
): number {
  const left = endMs > startMs ? (endMs - nowMs) / (endMs - startMs) : 0;
  return Math.round(fullVolume * (FADE_FLOOR + (1 - FADE_FLOOR) * Math.min(1, Math.max(0, left))));
}

/**
 * The rest of the show that `cut` interrupts, if its event asks to go back to it. An alarm never
 * goes back to its own earlier ring, or an over-long show would drift further with each.
 */
export function resumptionAfter({ event }: Cut, view: View): Entry | undefined {
  const { entry, song } = view.current ?? {};
  if (!event?.rules.resume || !entry || !song || isFiller(entry) || entry.isCover) return undefined;
  if (event.alarmId !== null && entry.event?.alarmId === event.alarmId) return undefined;
  const fromSeconds = song.rangeStartSeconds + view.status.elapsedSeconds;
  return resumedEntry(entry, fromSeconds, naturalRemainingSeconds(view));
}
