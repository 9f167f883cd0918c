// The filler and the actions on a virtual clock. It reads the index, and changes nothing.

import { type Item, totalSeconds } from "../../shared/items/item.js";
import type { Problem, Source } from "../../shared/kinds/audio-context.js";
import type { Audiospec } from "../../shared/kinds/audiospec.js";
import type { Pool } from "../../shared/kinds/kinds.js";
import type { Programme } from "../../shared/programme/programme.js";
import { readRotation } from "../../shared/programme/rotation-rules.js";
import { advance, type Position, startOf } from "../../shared/programme/timeline.js";
import type { FillerRequest } from "../../shared/queues/jobs.js";
import type { Random } from "../../shared/random.js";
import type { Store } from "../../shared/station/station.js";
import { describedItem, generate, type Job, newJob } from "../audiogen/generate.js";
import { Catalogue } from "../audiogen/library/catalogue.js";
import type { Track } from "../audiogen/library/track.js";
import { History, type Play, playOf } from "../audiogen/rotation/history.js";
import { pickTrack } from "../audiogen/rotation/pick-track.js";
import { memoryPlayLog, type PlayLog } from "../audiogen/rotation/play-log.js";
import { airedSince } from "../audiogen/rotation/stored-play-log.js";
import type { Filled } from "./answer-request.js";
import { Fill } from "./fill.js";
import { Lineup } from "./lineup.js";
import type { Supply } from "./supply.js";

export interface Yielded {
  items: Item[];
  problems: string[];
}

export interface FillerSimulation {
  /** Filler that an earlier call gave for `request.startsAtMs` or later counts as replaced. */
  fill(request: FillerRequest): Promise<Filled>;
  /** What an action would yield, with its fallbacks. */
  yieldOf(spec: Audiospec, atMs: number): Promise<Yielded>;
}

export interface SimulationOptions {
  programme: Programme;
  random: Random;
}

const SAME_START_MS = 1000;

function itemOfTrack({ origin, artist, title, album, durationSeconds }: Track): Item {
  return { type: "uri", location: origin, origin, artist, title, album, durationSeconds };
}

function playsFrom(start: Position, items: Item[], crossfadeSeconds: number): Play[] {
  let position = start;
  return items.map((item) => {
    const play = playOf(item, position.atMs);
    position = advance(position, item, false, crossfadeSeconds);
    return play;
  });
}

class SimulatedSupply implements Supply {
  readonly catalogue: Catalogue;
  readonly history = new History();
  readonly playLog: PlayLog;
  readonly #job: Job;
  readonly #files = new Map<string, Promise<Item>>();
  /** A library is listed once, so what is wrong with it is kept for each later call that fails. */
  readonly #libraryProblems = new Set<string>();
  problems = new Set<string>();

  constructor(store: Store, random: Random) {
    const { settings, db } = store;
    const { signal } = new AbortController();
    this.#job = newJob(store, { owner: "preview", purpose: "simulation", signal, random });
    const report = ({ message }: Problem): void => {
      this.problems.add(message);
      this.#libraryProblems.add(message);
    };
    this.catalogue = new Catalogue({ ...this.#job, report });
    let opening: Promise<PlayLog> | undefined;
    const open = async (atMs: number): Promise<PlayLog> => {
      const rules = await readRotation(db, settings);
      const sinceMs = atMs - Math.max(...Object.values(rules)) * 1000;
      for (const play of await airedSince(db, sinceMs, atMs)) this.history.add(play);
      return memoryPlayLog(rules, this.history);
    };
    this.playLog = {
      read: async (songs, atMs) => {
        opening ??= open(atMs);
        return (await opening).read(songs, atMs);
      },
    };
  }

  take = async (track: Track): Promise<Item> => itemOfTrack(track);
  isExact = (): boolean => true;
  isPressed = (): boolean => false;
  isOutOfTime = (): boolean => false;
  measure = async (): Promise<void> => {};
  discard = async (): Promise<void> => {};

  async run(spec: Audiospec, airsAtMs: number): Promise<Item[]> {
    if (!spec.kind.onlyReads?.(spec.fields)) {
      const origin = spec.nick ?? `a ${spec.kind.name} action`;
      return [{ type: "uri", location: origin, origin }];
    }
    const pool = spec.kind.pool?.(spec.fields);
    if (pool) return this.#pick(pool, Number(spec.fields.howmany ?? 1), airsAtMs);
    const job = { ...this.#job, airsAtMs };
    const { items, problems } = await generate(spec, job, (source) => this.#describe(source));
    for (const { message } of problems) this.problems.add(message);
    return items;
  }

  async foresee(spec: Audiospec, atMs: number): Promise<number | undefined> {
    return totalSeconds(await this.run(spec, atMs));
  }

  #describe(source: Source): Promise<Item> {
    const key = JSON.stringify(source);
    const item = this.#files.get(key) ?? describedItem(source, this.#job);
    this.#files.set(key, item);
    return item;
  }

  async #pick(pool: Pool, howmany: number, atMs: number): Promise<Item[]> {
    const ahead = new History();
    const picked = new Set<string>();
    const items: Item[] = [];
    while (items.length < howmany) {
      const track = await pickTrack(this, { pool, atMs, ahead, except: picked });
      if (!track) break;
      picked.add(track.origin);
      ahead.add(playOf(track, atMs));
      items.push(itemOfTrack(track));
    }
    if (items.length > 0) return items;
    for (const message of this.#libraryProblems) {
      const isOurs = pool.places.some(({ type, root }) =>
        message.startsWith(type === "mpd" ? "MPD" : root),
      );
      if (isOurs) this.problems.add(message);
    }
    return items;
  }
}

/** Calls must follow one another, not overlap. */
export function createFillerSimulation(
  store: Store,
  { programme, random }: SimulationOptions,
): FillerSimulation {
  const supply = new SimulatedSupply(store, random);
  /** Filler that has been given out, and may yet be replaced. */
  let pending: Play[] = [];

  function record(plays: Play[]): void {
    for (const play of plays) supply.history.add(play);
  }

  return {
    async fill(request) {
      record(pending.filter(({ atMs }) => atMs < request.startsAtMs - SAME_START_MS));
      const problems = new Set<string>();
      supply.problems = problems;
      const lineup = new Lineup(store, programme, random, (message) => problems.add(message));
      const fill = new Fill(request, lineup, supply, random);
      await fill.run();
      const items = fill.tracks.map(({ item }) => item);
      pending = playsFrom(startOf(request), items, request.crossfadeSeconds);
      return { tracks: fill.tracks, problems: [...problems] };
    },

    async yieldOf(spec, atMs) {
      record(pending.filter((play) => play.atMs < atMs));
      supply.problems = new Set();
      let items: Item[] = [];
      for (let own: Audiospec | undefined = spec; own && items.length === 0; own = own.fallback) {
        items = await supply.run(own, atMs);
      }
      record(playsFrom({ atMs, overlapMs: 0, songsSinceJingle: 0 }, items, 0));
      return { items, problems: [...supply.problems] };
    },
  };
}
