import { messageOf } from "../../shared/errors.js";
import { type Audiospec, parseAudiospec } from "../../shared/kinds/audiospec.js";
import type { Pool } from "../../shared/kinds/kinds.js";
import { type FillerSource, type Programme, sourceAt } from "../../shared/programme/programme.js";
import type { Position } from "../../shared/programme/timeline.js";
import type { FillerTrack } from "../../shared/queues/jobs.js";
import type { Random } from "../../shared/random.js";
import type { Store } from "../../shared/station/station.js";

/** Where one track of the filler is to come from. */
export interface Cue {
  source: FillerSource;
  role: FillerTrack["role"];
  spec: Audiospec;
  /** Set where the spec picks at random, so that the filler can do the picking itself. */
  pool: Pool | undefined;
}

/**
 * Says which audiospec is next: a jingle if one is due, else a source drawn by weight, else the
 * emergency one. A spec that has yielded nothing gives way to its fallback, and then to the others.
 */
export class Lineup {
  readonly #parsed = new Map<unknown, Audiospec | undefined>();
  readonly #exhausted = new Set<Audiospec>();

  constructor(
    private readonly store: Pick<Store, "registry" | "settings" | "zone">,
    private readonly programme: Programme,
    private readonly random: Random,
    private readonly report: (message: string) => void,
  ) {}

  sourceAt(position: Position): FillerSource {
    return sourceAt(this.programme, position.atMs, this.store.zone);
  }

  cueAt(position: Position): Cue | undefined {
    const source = this.sourceAt(position);
    const cue = (role: Cue["role"], written: unknown): Cue | undefined => {
      const spec = this.#usable(
        written,
        role === "emergency" ? "EMERGENCY_AUDIOSPEC" : source.name,
      );
      return spec && { source, role, spec, pool: spec.kind.pool?.(spec.fields) };
    };
    const { jingle } = source;
    const jingleIsDue = jingle && position.songsSinceJingle >= jingle.every;
    return (
      (jingleIsDue ? cue("jingle", jingle.spec) : undefined) ??
      cue("song", this.#drawSource(source)) ??
      cue("emergency", this.store.settings.EMERGENCY_AUDIOSPEC)
    );
  }

  exhaust({ spec }: Cue): void {
    this.#exhausted.add(spec);
  }

  #drawSource({ sources, name }: FillerSource): unknown {
    const open = sources.filter(({ spec }) => this.#usable(spec, name));
    let point = this.random() * open.reduce((sum, { weight }) => sum + weight, 0);
    const drawn = open.find(({ weight }) => {
      point -= weight;
      return point < 0;
    });
    return (drawn ?? open.at(-1))?.spec;
  }

  #usable(written: unknown, owner: string): Audiospec | undefined {
    if (written !== undefined && !this.#parsed.has(written)) {
      try {
        this.#parsed.set(written, parseAudiospec(this.store.registry, written));
      } catch (error) {
        this.#parsed.set(written, undefined);
        this.report(`${owner} has an audiospec that cannot be used: ${messageOf(error)}`);
      }
    }
    let spec = this.#parsed.get(written);
    while (spec && this.#exhausted.has(spec)) spec = spec.fallback;
    return spec;
  }
}
