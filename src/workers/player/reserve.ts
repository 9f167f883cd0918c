import type { Item } from "../../shared/items/item.js";
import { GUESSED_DURATION_SECONDS } from "../../shared/items/item.js";
import type { Log } from "../../shared/log.js";
import { type Entry, newEntry } from "./entry.js";
import type { Ledger } from "./ledger.js";
import { expectedStartsMs, type View } from "./view.js";

const RESERVE_SIZE = 20;
/** The reserve keeps this much sound queued, which outlasts a takeover, once the workers have had a chance. */
const RESERVE_LEAD_MS = 10_000;
const UNHURRIED_CHANCE_MS = 3000;
const WORKERS_CHANCE_MS = 600;

/** Recent filler that the player holds itself, to play when nothing else can be had. */
export class Reserve {
  #shortSinceMs: number | undefined;

  constructor(
    private readonly ledger: Ledger,
    private readonly log: Log,
  ) {}

  /** Puts the item last in line. */
  keep(item: Item): void {
    if (item.type === "stream") return;
    const others = this.ledger.memory.reserve.filter(({ origin }) => origin !== item.origin);
    this.#set([...others, { ...item, bookmark: undefined }].slice(-RESERVE_SIZE));
  }

  drop(item: Item): void {
    this.#set(this.ledger.memory.reserve.filter(({ location }) => location !== item.location));
  }

  /** Puts a track in the ledger if the queue is about to run out. Returns how soon to look again. */
  step(view: View, minAhead: number): number {
    const { current, upcoming } = view;
    const aheadMs = (expectedStartsMs(view).at(-1) ?? 0) - view.nowMs;
    if (upcoming.length >= minAhead || aheadMs >= RESERVE_LEAD_MS) {
      this.#shortSinceMs = undefined;
      return Number.POSITIVE_INFINITY;
    }
    this.#shortSinceMs ??= performance.now();
    const chanceMs = upcoming.length === 0 ? WORKERS_CHANCE_MS : UNHURRIED_CHANCE_MS;
    const waitMs = this.#shortSinceMs + chanceMs - performance.now();
    if (waitMs > 0 && !(current && aheadMs < WORKERS_CHANCE_MS)) return Math.min(waitMs, 100);
    const entry = this.#take();
    if (!entry) return Number.POSITIVE_INFINITY;
    this.log.warn(`no filler has come, so ${entry.item.origin} plays again from the reserve`);
    this.ledger.add(entry);
    return 0;
  }

  /**
   * A hurried worker may replace many songs with few. If that leaves only `aheadMs` of sound, some
   * of the `replaced` go last in the queue, until more has come.
   */
  bridge(replaced: readonly Entry[], aheadMs: number): void {
    let lackingMs = RESERVE_LEAD_MS - aheadMs;
    for (const { item, isStray } of replaced) {
      if (lackingMs <= 0) return;
      this.ledger.add(newEntry({ item, isStray, source: "reserve" }));
      lackingMs -= (item.durationSeconds ?? GUESSED_DURATION_SECONDS) * 1000;
    }
  }

  /** An entry for the item that has waited longest. */
  #take(): Entry | undefined {
    const [item] = this.ledger.memory.reserve;
    if (!item) return undefined;
    this.keep(item);
    return newEntry({ item, source: "reserve" });
  }

  #set(reserve: Item[]): void {
    this.ledger.update(this.ledger.memory, { reserve });
  }
}
