import type { Item } from "../../shared/items/item.js";
import { type Entry, newEntry } from "./entry.js";
import type { Ledger } from "./ledger.js";

const RESERVE_SIZE = 20;

/** Recent filler that the player holds itself, to play when nothing else can be had. */
export class Reserve {
  constructor(private readonly ledger: Ledger) {}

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

  /** An entry for the item that has waited longest. */
  take(): Entry | undefined {
    const [item] = this.ledger.memory.reserve;
    if (!item) return undefined;
    this.keep(item);
    return newEntry({ item, source: "reserve" });
  }

  #set(reserve: Item[]): void {
    this.ledger.update(this.ledger.memory, { reserve });
  }
}
