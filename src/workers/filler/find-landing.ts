// Gathers what `planLanding` needs, and looks further afield while its plans fall short.
import { takeBreath } from "../../shared/breather.js";
import type { Audiospec } from "../../shared/kinds/audiospec.js";
import type { Position } from "../../shared/programme/timeline.js";
import type { Random } from "../../shared/random.js";
import { Stage, type Track } from "../audiogen/library/track.js";
import { History, playOf } from "../audiogen/rotation/history.js";
import type { Cue, Lineup } from "./lineup.js";
import {
  costOf,
  lands,
  type Opening,
  type Option,
  type Plan,
  planLanding,
} from "./plan-landing.js";
import type { Supply } from "./supply.js";

const SAMPLE_SIZE = 200;
const MAX_ROUNDS = 8;
/** After this many samples in a row that bring nothing better, further ones are unlikely to. */
const MAX_IDLE_ROUNDS = 2;
/** How many files with no index are opened for their length when time presses. */
const MIN_INSPECTED = 20;

/** A track of a pool or, with no `track`, all that a spec without a pool yields. */
export type Choice = Option & { track?: Track };
type CueOpening = Opening<Choice> & { cue: Cue };
export type LandingPlan = Plan<Choice, CueOpening>;

export interface LandingSearch {
  from: Position;
  landAtMs: number;
  crossfadeSeconds: number;
  ahead: History;
  lineup: Lineup;
  supply: Supply;
  random: Random;
}

function choiceOf(track: Track): Choice {
  const { origin, artist, title, durationSeconds } = track;
  return { origin, artist, title, durationSeconds, track };
}

/** `kept` are the tracks that were measured at some cost, and stay on offer. */
async function choicesFor(cue: Cue, search: LandingSearch, kept: Track[]): Promise<Choice[]> {
  const { supply, from } = search;
  if (!cue.pool) {
    return [{ origin: "", durationSeconds: await supply.foresee(cue.spec, from.atMs) }];
  }
  const { tracks } = await supply.catalogue.sample(cue.pool, SAMPLE_SIZE);
  const unread = tracks.filter(({ stage }) => stage === Stage.listed);
  for (const [index, track] of unread.entries()) {
    if (index >= MIN_INSPECTED && supply.isPressed()) break;
    await supply.catalogue.inspect(track);
  }
  const usable = [...new Set([...kept, ...tracks])].filter((t) => supply.catalogue.isUsable(t));
  return usable.map(choiceOf);
}

function isExact({ track }: Choice, supply: Supply): boolean {
  return !track || supply.isExact(track);
}

function better(a: LandingPlan | undefined, b: LandingPlan | undefined): LandingPlan | undefined {
  return !a || (b && costOf(b.overrunMs) < costOf(a.overrunMs)) ? b : a;
}

/** One search, on fresh samples. `exact` is made only of tracks whose lengths are certain. */
async function searchOnce(search: LandingSearch, measured: Map<Audiospec, Track[]>) {
  const { supply, lineup, from } = search;
  const choices = new Map<Audiospec, Choice[]>();
  // Which specs are needed shows only once a plan runs into them.
  let wanted = lineup.cueAt(from);
  while (wanted) {
    choices.set(wanted.spec, await choicesFor(wanted, search, measured.get(wanted.spec) ?? []));
    if (wanted.pool && choices.get(wanted.spec)?.length === 0) lineup.exhaust(wanted);
    wanted = undefined;
    const all = [...choices.values()].flat();
    const page = await supply.playLog.read(all, from.atMs);
    const history = History.joined(search.ahead, page.history);
    const openingAt = (position: Position): CueOpening | undefined => {
      const cue = lineup.cueAt(position);
      const options = cue && choices.get(cue.spec);
      if (!options) wanted ??= cue;
      if (!cue || !options || wanted) return undefined;
      return { cue, options, isJingle: cue.role === "jingle", rotation: !!cue.pool?.rotation };
    };
    const landing = { ...search, rules: page.rules, history, openingAt };
    await takeBreath();
    const accepts = (choice: Choice): boolean => isExact(choice, supply);
    const exact: LandingPlan | undefined = planLanding({ ...landing, accepts });
    if (wanted) continue;
    if ((exact && lands(exact)) || all.every(accepts))
      return { exact, page, sawAll: all.length < SAMPLE_SIZE };
    await takeBreath();
    const hoped: LandingPlan | undefined = planLanding(landing);
    if (!wanted) return { exact, hoped, page };
  }
  return undefined;
}

/** The best run of tracks that ends at or after `landAtMs`; undefined if none can be planned. */
export async function findLanding(search: LandingSearch): Promise<LandingPlan | undefined> {
  const { supply } = search;
  const measured = new Map<Audiospec, Track[]>();
  let best: LandingPlan | undefined;
  let hoped: LandingPlan | undefined;
  for (let round = 0, idleRounds = 0; round < MAX_ROUNDS; round++) {
    const found = await searchOnce(search, measured);
    if (!found) break;
    const earlier = best;
    best = better(best, found.exact);
    idleRounds = best === earlier ? idleRounds + 1 : 0;
    hoped = found.hoped;
    if (best && lands(best)) {
      const plays = best.steps.map(({ option, from }) => playOf(option, from.atMs));
      if (round === MAX_ROUNDS - 1 || (await found.page.claim(plays))) return best;
      best = undefined;
    } else if (found.sawAll) {
      // A fresh sample would hold the same tracks.
      break;
    } else if (hoped) {
      if (supply.isPressed()) break;
      for (const { option, opening } of hoped.steps) {
        if (!option.track || supply.isExact(option.track) || supply.isPressed()) continue;
        await supply.measure(option.track);
        const { spec } = opening.cue;
        measured.set(spec, [...(measured.get(spec) ?? []), option.track]);
      }
    } else if (!best || idleRounds >= MAX_IDLE_ROUNDS) {
      break;
    }
  }
  return better(best, hoped);
}
