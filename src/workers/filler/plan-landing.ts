// Back-timing: the choice of tracks that end by themselves at a given instant.
import type { RotationRules } from "../../shared/programme/rotation-rules.js";
import { advance, handoverMs, type Position } from "../../shared/programme/timeline.js";
import { LANDING_TOLERANCE_MS } from "../../shared/queues/jobs.js";
import type { Random } from "../../shared/random.js";
import { bestPlaced, NO_RULES, Relaxed, standingOf } from "../audiogen/rotation/choose.js";
import { History, playOf, type SongNames } from "../audiogen/rotation/history.js";

/** Lengths and MPD's position are known only roughly, so a landing keeps this clear of both limits. */
const MARGIN_MS = 150;
/** How many tracks at the end are chosen afresh in each further attempt. */
export const TAIL_LENGTH = 4;
const MAX_TRACKS = 500;
/** How many songs one search may weigh, which bounds the time that it takes. */
const MAX_WEIGHED = 5000;
const MAX_ATTEMPTS = 200;
/** A small library has few endings. This many in a row that were seen before means all have been. */
const MAX_REPEATS = 12;
const QUICK_DRAWS = 8;

export interface Option extends SongNames {
  durationSeconds?: number;
}

/** What may play at one place in the running order. */
export interface Opening<T extends Option> {
  options: readonly T[];
  isJingle: boolean;
  /** Whether the rotation rules apply to the options. */
  rotation: boolean;
}

export interface Landing<T extends Option, O extends Opening<T>> {
  from: Position;
  landAtMs: number;
  crossfadeSeconds: number;
  rules: RotationRules;
  history: History;
  /** It may answer differently each time, as sources are drawn by weight. */
  openingAt(position: Position): O | undefined;
  /** Narrows the choice among the options that the rules allow. */
  accepts?(option: T): boolean;
  random: Random;
}

export interface Step<T, O> {
  option: T;
  opening: O;
  from: Position;
}

export interface Plan<T, O> {
  steps: Step<T, O>[];
  /** How long after the instant the last step ends. It is never negative. */
  overrunMs: number;
}

export function lands({ overrunMs }: { overrunMs: number }): boolean {
  return overrunMs >= MARGIN_MS && overrunMs <= LANDING_TOLERANCE_MS - MARGIN_MS;
}

/** The lower the better. An overrun too small to rely on comes after every safe one. */
export function costOf(overrunMs: number): number {
  return overrunMs < MARGIN_MS ? LANDING_TOLERANCE_MS - overrunMs : overrunMs;
}

/**
 * The options that keep the rules as well as any does, best first. Where a rule has to give way,
 * the half that was played longest ago, since a single best would leave nothing to choose by length.
 */
function allowedOptions<T extends Option, O extends Opening<T>>(
  { rules, accepts }: Landing<T, O>,
  opening: O,
  history: History,
  atMs: number,
): T[] {
  const rotation = { rules: opening.rotation ? rules : NO_RULES, history };
  const { songs, relaxed } = bestPlaced(opening.options, rotation, atMs);
  const allowed = relaxed === Relaxed.nothing ? songs : songs.slice(0, Math.ceil(songs.length / 2));
  return allowed.filter((option) => option.durationSeconds && (accepts?.(option) ?? true));
}

/** While no option reaches the instant, any that keeps the rules will do, and few are weighed. */
function quickOption<T extends Option, O extends Opening<T>>(
  { rules, accepts, landAtMs, crossfadeSeconds, random }: Landing<T, O>,
  { options, rotation }: O,
  history: History,
  from: Position,
): T | undefined {
  const reaches = ({ durationSeconds = 0 }: T): boolean =>
    handoverMs(from, durationSeconds, crossfadeSeconds) >= landAtMs;
  if (options.some(reaches)) return undefined;
  for (let draws = 0; draws < QUICK_DRAWS; draws++) {
    const option = options[Math.floor(random() * options.length)];
    if (!option?.durationSeconds || accepts?.(option) === false) continue;
    if (
      !rotation ||
      standingOf(option, { rules, history }, from.atMs).relaxed === Relaxed.nothing
    ) {
      return option;
    }
  }
  return undefined;
}

/**
 * Plays random tracks towards the instant, and notes at each step the track that would end closest
 * after it. It backs up and tries other last tracks until one lands, or its effort is spent, and
 * returns the best that it saw; undefined if no run of tracks reaches the instant.
 */
export function planLanding<T extends Option, O extends Opening<T>>(
  landing: Landing<T, O>,
): Plan<T, O> | undefined {
  const { landAtMs, crossfadeSeconds, random } = landing;
  let best: Plan<T, O> | undefined;
  let head: Step<T, O>[] = [];
  let weighed = 0;
  let repeats = 0;
  const tried = new Set<number>();
  for (let attempt = 0; attempt < MAX_ATTEMPTS && weighed < MAX_WEIGHED; attempt++) {
    const steps: Step<T, O>[] = [];
    const history = History.joined(landing.history);
    let from = landing.from;
    const play = (step: Step<T, O>): void => {
      steps.push(step);
      history.add(playOf(step.option, from.atMs));
      from = advance(from, step.option, step.opening.isJingle, crossfadeSeconds);
    };
    head.forEach(play);

    while (steps.length < MAX_TRACKS) {
      const opening = landing.openingAt(from);
      if (!opening) break;
      const quick = quickOption(landing, opening, history, from);
      if (quick) {
        play({ option: quick, opening, from });
        continue;
      }
      weighed += opening.options.length;
      const short: T[] = [];
      for (const option of allowedOptions(landing, opening, history, from.atMs)) {
        const overrunMs =
          handoverMs(from, option.durationSeconds ?? 0, crossfadeSeconds) - landAtMs;
        if (overrunMs < 0) short.push(option);
        else if (!best || costOf(overrunMs) < costOf(best.overrunMs)) {
          best = { steps: [...steps, { option, opening, from }], overrunMs };
        }
      }
      if (best && lands(best)) return best;
      // The first attempt takes what a plain pick would.
      const option = short[attempt === 0 ? 0 : Math.floor(random() * short.length)];
      if (!option) break;
      play({ option, opening, from });
    }
    repeats = tried.has(from.atMs) ? repeats + 1 : 0;
    if (repeats >= MAX_REPEATS) break;
    tried.add(from.atMs);
    if (attempt === 0) [head, weighed] = [steps.slice(0, -TAIL_LENGTH), 0];
  }
  return best;
}
