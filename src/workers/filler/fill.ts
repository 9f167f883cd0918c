// Answers one request of the player. The worker and the simulator both run this.

import type { Item } from "../../shared/items/item.js";
import { SOURCE_NAMES } from "../../shared/programme/source-names.js";
import { advance, type Position, startOf } from "../../shared/programme/timeline.js";
import type { FillerRequest, FillerTrack } from "../../shared/queues/jobs.js";
import type { Random } from "../../shared/random.js";
import type { Track } from "../audiogen/library/track.js";
import { MAX_FAILED_PICKS } from "../audiogen/rotation/add-picks.js";
import { History, playOf, playsBefore } from "../audiogen/rotation/history.js";
import { pickTrack } from "../audiogen/rotation/pick-track.js";
import { findLanding } from "./find-landing.js";
import type { Cue, Lineup } from "./lineup.js";
import { TAIL_LENGTH } from "./plan-landing.js";
import type { Supply } from "./supply.js";

const MAX_TRACKS = 1000;
const MAX_PLANS = 12;
/** When the tracks stray from a plan by more than this, the rest is planned again. */
const MAX_DRIFT_MS = 100;
/** Before the last few tracks, there is still time to make up for more. */
const MAX_EARLY_DRIFT_MS = 30_000;

export class Fill {
  readonly tracks: FillerTrack[] = [];
  readonly #ahead: History;
  #position: Position;
  #failures = 0;

  constructor(
    private readonly request: FillerRequest,
    private readonly lineup: Lineup,
    private readonly supply: Supply,
    private readonly random: Random,
  ) {
    this.#ahead = new History(playsBefore(request.ahead, request.startsAtMs));
    this.#position = startOf(request);
  }

  /** Whatever happens, `tracks` holds what has been prepared so far. */
  async run(): Promise<void> {
    const { count, landAtMs = Number.NEGATIVE_INFINITY } = this.request;
    for (let plans = 0; this.#goesOn(); ) {
      const isLanding = this.#position.atMs < landAtMs;
      const hasEnough =
        this.tracks.length >= count || (this.tracks.length > 0 && this.supply.isPressed());
      if (hasEnough && !isLanding) return;
      if (isLanding && plans++ < MAX_PLANS && (await this.#followPlan(landAtMs))) continue;
      const cue = this.lineup.cueAt(this.#position);
      if (!cue) return;
      await this.#fillCue(cue);
    }
  }

  #goesOn(): boolean {
    const { length } = this.tracks;
    return length === 0 || (length < MAX_TRACKS && !this.supply.isOutOfTime());
  }

  /** Goes as far as the plan holds. False if there is no plan. */
  async #followPlan(landAtMs: number): Promise<boolean> {
    const { lineup, supply, random } = this;
    const { crossfadeSeconds } = this.request;
    const search = { from: this.#position, landAtMs, crossfadeSeconds, ahead: this.#ahead };
    const plan = await findLanding({ ...search, lineup, supply, random });
    const steps = plan?.steps ?? [];
    for (const [index, { option, opening, from }] of steps.entries()) {
      if (!this.#goesOn() || this.#position.atMs >= landAtMs) break;
      const isNear = steps.length - index <= TAIL_LENGTH;
      const strayed =
        Math.abs(from.atMs - this.#position.atMs) > (isNear ? MAX_DRIFT_MS : MAX_EARLY_DRIFT_MS) ||
        from.songsSinceJingle !== this.#position.songsSinceJingle ||
        opening.cue.source !== lineup.sourceAt(this.#position);
      if (strayed || (option.track && !(await supply.catalogue.exists(option.track)))) break;
      if (!(await this.#fillCue(opening.cue, option.track))) break;
    }
    return plan !== undefined;
  }

  async #fillCue(cue: Cue, chosen?: Track): Promise<boolean> {
    const items = await this.#itemsFor(cue, chosen);
    for (const [index, item] of items.entries()) {
      // A list that runs into the next daypart ends there.
      if (this.lineup.sourceAt(this.#position) !== cue.source) {
        await this.supply.discard(items.slice(index));
        break;
      }
      this.#append(cue, item);
    }
    return items.length > 0;
  }

  async #itemsFor(cue: Cue, chosen: Track | undefined): Promise<Item[]> {
    const { supply, lineup } = this;
    const { pool, spec } = cue;
    const atMs = this.#position.atMs;
    if (!pool) {
      const ahead = [...this.request.ahead, ...this.tracks.map(({ item }) => item)];
      const items = await supply.run(spec, atMs, ahead);
      if (items.length === 0) lineup.exhaust(cue);
      return items;
    }
    const track = chosen ?? (await pickTrack(supply, { pool, atMs, ahead: this.#ahead }));
    const item = track && (await supply.take(track, atMs));
    if (track && !item) await supply.catalogue.reject(track);
    this.#failures = item ? 0 : this.#failures + 1;
    if (!track || this.#failures >= MAX_FAILED_PICKS) {
      lineup.exhaust(cue);
      this.#failures = 0;
    }
    return item ? [item] : [];
  }

  #append({ source, role }: Cue, item: Item): void {
    const sourceName = role === "emergency" ? SOURCE_NAMES.emergency : source.name;
    this.tracks.push({ item, role, sourceKey: source.key, sourceName });
    this.#ahead.add(playOf(item, this.#position.atMs));
    const { crossfadeSeconds } = this.request;
    this.#position = advance(this.#position, item, role === "jingle", crossfadeSeconds);
  }
}
