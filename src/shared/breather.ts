import { setImmediate as nextTurn } from "node:timers/promises";
import { giveWay } from "./right-of-way.js";

const SLICE_MS = 2;

/** Lets whatever else is due in this process run. */
export async function takeBreath(): Promise<void> {
  await nextTurn();
  await giveWay();
}

/** Breaks up long computing, so that a player in the same process keeps its time. */
export class Breather {
  #sinceMs = performance.now();

  async breathe(): Promise<void> {
    if (performance.now() - this.#sinceMs < SLICE_MS) return;
    await takeBreath();
    this.#sinceMs = performance.now();
  }
}
