import { untilDeadline } from "../../shared/clock.js";
import { type Item, spoolNames, totalSeconds } from "../../shared/items/item.js";
import type { Problem } from "../../shared/kinds/audio-context.js";
import type { Audiospec } from "../../shared/kinds/audiospec.js";
import type { FillerRequest } from "../../shared/queues/jobs.js";
import type { Store } from "../../shared/station/station.js";
import {
  collect,
  describedItem,
  type Generated,
  generate,
  type Job,
  newJob,
} from "../audiogen/generate.js";
import { Catalogue } from "../audiogen/library/catalogue.js";
import { Stage, sourceOf, type Track } from "../audiogen/library/track.js";
import { measureFile } from "../audiogen/loudness/measure-file.js";
import { airingOf } from "../audiogen/loudness/measurement.js";
import type { PlayLog } from "../audiogen/rotation/play-log.js";
import {
  type Claimant,
  handOverClaims,
  storedPlayLog,
} from "../audiogen/rotation/stored-play-log.js";
import type { Supply } from "./supply.js";

/** The player turns to its reserve when the last song in the queue has this long left. */
const LAST_SONG_MARGIN_MS = 12_000;
const MARGIN_MS = 3000;
/** How long the work goes on before it answers with what it has; the player asks for the rest. */
const EFFORT_MS = { least: 500, plain: 5000, landing: 12_000 };
/** Well inside the time after which the player gives a request up. */
const MAX_WAIT_MS = 20_000;

export class SpoolSupply implements Supply {
  readonly catalogue: Catalogue;
  readonly playLog: PlayLog;
  readonly #claimant: Claimant;
  readonly #job: Job & { waitUntilMs: number };
  readonly #pressedFromMs: number;
  readonly #outOfTimeAtMs: number;
  readonly #lengths = new Map<Audiospec, number | undefined>();

  constructor(
    store: Store,
    request: FillerRequest,
    signal: AbortSignal,
    private readonly report: (message: string) => void,
  ) {
    const { clock, db } = store;
    const nowMs = clock.now();
    const dueAtMs =
      request.startsAtMs - (request.ahead.length > 1 ? MARGIN_MS : LAST_SONG_MARGIN_MS);
    const effortMs = request.landAtMs === undefined ? EFFORT_MS.plain : EFFORT_MS.landing;
    this.#pressedFromMs = Math.max(nowMs + EFFORT_MS.least, Math.min(dueAtMs, nowMs + effortMs));
    this.#outOfTimeAtMs = nowMs + MAX_WAIT_MS + MARGIN_MS;
    const { ahead, startsAtMs: airsAtMs } = request;
    this.#job = {
      ...newJob(store, { owner: "filler", purpose: "air", signal, ahead, airsAtMs }),
      waitUntilMs: Math.min(dueAtMs, nowMs + MAX_WAIT_MS),
    };
    this.#claimant = { ...this.#job, db, holder: request.id, isFiller: true };
    this.playLog = storedPlayLog(this.#claimant);
    this.catalogue = new Catalogue({
      ...this.#job,
      isPressed: () => this.isPressed(),
      report: ({ message }: Problem) => report(message),
    });
  }

  async take(track: Track, airsAtMs: number): Promise<Item | undefined> {
    const job = { ...this.#job, airsAtMs };
    return this.#reported(await collect(job, ({ add }) => add(sourceOf(track))))[0];
  }

  async run(spec: Audiospec, airsAtMs: number, ahead: readonly Item[]): Promise<Item[]> {
    const items = this.#reported(await generate(spec, { ...this.#job, airsAtMs, ahead }));
    if (items.length > 0) this.#lengths.set(spec, totalSeconds(items));
    return items;
  }

  async foresee(spec: Audiospec, airsAtMs: number): Promise<number | undefined> {
    if (!this.#lengths.has(spec) && spec.kind.onlyReads?.(spec.fields)) {
      const job: Job = { ...this.#job, airsAtMs, purpose: "simulation" };
      this.#lengths.set(spec, totalSeconds((await generate(spec, job, describedItem)).items));
    }
    return this.#lengths.get(spec);
  }

  isExact({ stage }: Track): boolean {
    return stage === Stage.measured || !this.#job.settings.TRIM_SILENCE;
  }

  async measure(track: Track): Promise<void> {
    const job = this.#job;
    const measuring = measureFile(track.path, job, "soon").catch(() => undefined);
    const result = await untilDeadline(measuring, job.waitUntilMs - job.clock.now());
    if (!result) return;
    if ("problem" in result) {
      this.report(`${track.origin}: ${result.problem}`);
      return this.catalogue.reject(track);
    }
    const { durationSeconds } = airingOf(result, track.durationSeconds, true);
    this.catalogue.update(track, { durationSeconds, stage: Stage.measured });
  }

  discard(items: Item[]): Promise<void> {
    return this.#job.spool.remove(spoolNames(items));
  }

  isPressed(): boolean {
    return this.#job.clock.now() >= this.#pressedFromMs;
  }

  isOutOfTime(): boolean {
    return this.#job.clock.now() >= this.#outOfTimeAtMs;
  }

  /** Claims that cannot be handed over expire by themselves. */
  async handOver(): Promise<void> {
    await handOverClaims(this.#claimant).catch(() => {});
  }

  #reported({ items, problems }: Generated): Item[] {
    for (const { message } of problems) this.report(message);
    return items;
  }
}
