import { stat } from "node:fs/promises";
import { codeOf } from "../../../shared/errors.js";
import type { AudioContext } from "../../../shared/kinds/audio-context.js";
import type { LibraryPlace, Pool } from "../../../shared/kinds/kinds.js";
import { MpdRefusal } from "../../../shared/mpd/connection.js";
import { inspectAudio } from "../inspect-audio.js";
import { fileProblem } from "../spool-file.js";
import { draw, groupBy } from "./draw.js";
import { type LiveAccess, listLive, type Shelf } from "./list-live.js";
import { hasDatabase } from "./mpd-songs.js";
import { markUsed, sampleIndex } from "./sample-index.js";
import { type Sample, Stage, type Track } from "./track.js";

export const LARGEST_SAMPLE = 2000;
/** A simulation reads the tags of files that have no index, so it works with fewer of them. */
const SIMULATED_FILES = 600;
const MARK_USED_EVERY_MS = 3_600_000;
/** With this many tracks gone, the index is taken to be out of date. */
const MAX_MISSING = 8;

export type CatalogueAccess = LiveAccess &
  Pick<AudioContext, "db" | "settings" | "clock" | "purpose" | "report">;

/**
 * The libraries as one job sees them: through the index where it is ready, else by listing them.
 * It remembers what the job learns about tracks, and leaves out those that turn out bad.
 */
export class Catalogue {
  readonly #shelves = new Map<string, Shelf>();
  readonly #known = new Map<string, Track>();
  readonly #rejected = new Set<string>();
  #missing = 0;

  constructor(private readonly access: CatalogueAccess) {}

  /** Each place contributes by its size. The sample is whole if it has `total` tracks. */
  async sample({ places }: Pool, size: number): Promise<Sample> {
    const samples = await Promise.all(places.map((place) => this.#samplePlace(place, size)));
    const ranked = samples.flatMap(({ tracks, total }) => {
      let rank = 0;
      return tracks.map((track) => {
        rank -= Math.log(1 - this.access.random()) / total;
        return { track: this.#known.get(track.origin) ?? track, rank };
      });
    });
    const drawn = ranked.sort((a, b) => a.rank - b.rank).slice(0, size);
    const tracks = drawn.map(({ track }) => track).filter((track) => this.isUsable(track));
    const total = samples.reduce((sum, sample) => sum + sample.total, 0);
    return { tracks, total: total - (drawn.length - tracks.length) };
  }

  isUsable({ origin }: Track): boolean {
    return !this.#rejected.has(origin);
  }

  /** Records something newly learnt about a track. */
  update(track: Track, details: Partial<Track>): void {
    this.#known.set(track.origin, Object.assign(track, details));
  }

  /** Whether a track is still there. One that has been deleted is no error. */
  async exists(track: Track): Promise<boolean> {
    const trusted = track.id === undefined || this.access.purpose === "simulation";
    if (trusted || (await this.#isPresent(track))) return true;
    this.#rejected.add(track.origin);
    this.#missing++;
    return false;
  }

  /** Reads a file's tags and length. If it is not audio, it is rejected and false returned. */
  async inspect(track: Track): Promise<boolean> {
    const { signal, report } = this.access;
    try {
      const { tags, durationSeconds } = await inspectAudio(track.path, signal);
      this.update(track, { ...tags, durationSeconds, stage: Stage.tagged });
      return true;
    } catch (error) {
      signal.throwIfAborted();
      this.#rejected.add(track.origin);
      if (codeOf(error) !== "ENOENT") report(fileProblem(track.origin, error));
      return false;
    }
  }

  /** Leaves out a track that could not be used, and has the indexer look at it again. */
  async reject(track: Track): Promise<void> {
    const { db, purpose } = this.access;
    this.#rejected.add(track.origin);
    if (purpose !== "air" || track.type !== "folder" || track.id === undefined) return;
    await db?.libraryTrack.updateMany({ where: { id: track.id }, data: { stage: Stage.listed } });
  }

  async #isPresent({ type, path, origin }: Track): Promise<boolean> {
    try {
      if (type === "folder") return (await stat(path)).isFile();
      const mpd = await this.access.mpd();
      if (hasDatabase(mpd)) await mpd.send("lsinfo", origin);
      return true;
    } catch (error) {
      // Any other failure gets its reason when the track is used.
      return !(error instanceof MpdRefusal || /^(ENOENT|ENOTDIR)$/.test(codeOf(error) ?? ""));
    }
  }

  async #samplePlace(place: LibraryPlace, size: number): Promise<Sample> {
    const { purpose, random } = this.access;
    const key = `${place.type} ${place.root}`;
    let shelf = this.#shelves.get(key);
    if (!shelf) {
      const simulated = purpose === "simulation";
      const indexed = await this.#fromIndex(place, simulated ? LARGEST_SAMPLE : size);
      if (indexed && !simulated) return indexed;
      const artistOf = ({ type, artist }: Track): unknown =>
        type === "mpd" ? artist?.toLowerCase() : undefined;
      shelf = indexed
        ? { groups: groupBy(indexed.tracks, artistOf), total: indexed.total }
        : await this.#list(place, simulated ? SIMULATED_FILES : LARGEST_SAMPLE);
      this.#shelves.set(key, shelf);
    }
    return { tracks: draw(shelf.groups, size, random), total: shelf.total };
  }

  async #fromIndex(place: LibraryPlace, size: number): Promise<Sample | undefined> {
    const { db, settings, clock, random, purpose } = this.access;
    if (!db || this.#missing >= MAX_MISSING) return undefined;
    const trimmed = settings.TRIM_SILENCE ?? false;
    const sample = await sampleIndex(db, { place, size, trimmed, random });
    if (purpose === "air" && clock.now() - (sample?.usedAtMs ?? 0) > MARK_USED_EVERY_MS) {
      await markUsed(db, place, clock.now());
    }
    return sample?.tracks.some((track) => this.isUsable(track)) ? sample : undefined;
  }

  async #list(place: LibraryPlace, limit: number): Promise<Shelf> {
    const { signal, report } = this.access;
    const under = place.root ? ` under "${place.root}"` : "";
    try {
      const shelf = await listLive(place, limit, this.access);
      if (shelf.total > 0) return shelf;
      const message =
        place.type === "mpd"
          ? `MPD's library has no songs${under}`
          : `${place.root}: it holds no audio files`;
      report({ message });
    } catch (error) {
      signal.throwIfAborted();
      const problem = fileProblem(place.type === "mpd" ? "MPD's library" : place.root, error);
      const mpdIsAway = place.type === "mpd" && !(error instanceof MpdRefusal);
      report(mpdIsAway ? { ...problem, retryAfterMs: 0, untilGrace: true } : problem);
    }
    return { groups: [], total: 0 };
  }
}
