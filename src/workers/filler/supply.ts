import type { Item } from "../../shared/items/item.js";
import type { Audiospec } from "../../shared/kinds/audiospec.js";
import type { Track } from "../audiogen/library/track.js";
import type { Picker } from "../audiogen/rotation/pick-track.js";

/** What the filler's decisions are carried out with: the real spool, or a simulation of it. */
export interface Supply extends Picker {
  /** Makes a picked track ready to air. If it cannot, the reason is reported. */
  take(track: Track, atMs: number): Promise<Item | undefined>;
  /** Runs a spec that has no pool, without its fallback. */
  run(spec: Audiospec, atMs: number, ahead: readonly Item[]): Promise<Item[]>;
  /** How long the items of such a spec would be, if that can be told without running it. */
  foresee(spec: Audiospec, atMs: number): Promise<number | undefined>;
  /** Whether the track will air for as long as it says, with no silence yet to be trimmed. */
  isExact(track: Track): boolean;
  /** Finds how long it will air. */
  measure(track: Track): Promise<void>;
  discard(items: Item[]): Promise<void>;
  /** Whether the answer is wanted now, so that nothing more should be done than must be. */
  isPressed(): boolean;
  /** Whether any further work could make the answer come too late to be used. */
  isOutOfTime(): boolean;
}
