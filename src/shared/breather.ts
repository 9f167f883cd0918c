import { setImmediate as nextTurn } from "node:timers/promises";
import { giveWay } from "./right-of-way.js";

const SLICE_MS = 2;

/** Breaks up long computing, so that a player in the same process keeps its time. */
export class Breather {
  #sinceMs = performance.now();

  async breathe(): Promise<void> {
    if (performance.now() - this.#sinceMs < SLICE_MS) return;
    await nextTurn();
    await giveWay();
    this.#sinceMs = performance.now();
  }
}
