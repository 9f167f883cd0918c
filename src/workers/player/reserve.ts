import type { Item } from "../../shared/items/item.js";
import type { Log } from "../../shared/log.js";
import { type Entry, newEntry } from "./entry.js";
import type { Ledger } from "./ledger.js";
import { remainingSeconds, type View } from "./view.js";

const RESERVE_SIZE = 20;
/** With nothing queued, the reserve steps in this near the end, once the workers have had a moment. */
const RESERVE_LEAD_SECONDS = 10;
const WORKERS_CHANCE_MS = 600;

/** Recent filler that the player holds itself, to play when nothing else can be had. */
export class Reserve {
  #emptySinceMs: number | undefined;

  constructor(
    private readonly ledger: Ledger,
    private readonly log: Log,
  ) {}

  /** Puts the item last in line. */
  keep(item: Item): void {
    // Filler that was found in MPD's queue without an entry has no origin to log.
    if (item.type === "stream" || (item.type === "spool" && item.origin.endsWith(item.location)))
      return;
    const others = this.ledger.memory.reserve.filter(({ origin }) => origin !== item.origin);
    this.#set([...others, { ...item, bookmark: undefined }].slice(-RESERVE_SIZE));
  }

  drop(item: Item): void {
    this.#set(this.ledger.memory.reserve.filter(({ location }) => location !== item.location));
  }

  /** Puts a track in the ledger if the queue is about to run out. Returns how soon to look again. */
  step(view: View): number {
    const nearTheEnd = !view.current || (remainingSeconds(view) ?? 0) < RESERVE_LEAD_SECONDS;
    if (view.upcoming.length > 0 || !nearTheEnd) {
      this.#emptySinceMs = undefined;
      return Number.POSITIVE_INFINITY;
    }
    const nowMs = performance.now();
    this.#emptySinceMs ??= nowMs;
    const endsFirst =
      view.current !== undefined && (remainingSeconds(view) ?? 1) * 1000 < WORKERS_CHANCE_MS;
    const waitMs = this.#emptySinceMs + WORKERS_CHANCE_MS - nowMs;
    if (waitMs > 0 && !endsFirst) return Math.min(waitMs, 100);
    const entry = this.#take();
    if (!entry) return Number.POSITIVE_INFINITY;
    this.log.warn(`no filler has come, so ${entry.item.origin} plays again from the reserve`);
    this.ledger.add(entry);
    return 0;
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
