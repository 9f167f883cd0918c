import type { Command } from "../../shared/mpd/connection.js";
import { type Cut, fadedVolume, needsFade } from "./decisions/cuts.js";
import type { Deck } from "./deck.js";
import type { Ledger } from "./ledger.js";
import type { View } from "./view.js";

const STEP_MS = 40;
/** The full volume is stored this long before a fade, which does not begin until it has been. */
const STORE_LEAD_MS = 500;

/** Fades out before a cut, and sees to it that the volume is restored whatever happens. */
export class Fader {
  #startMs: number | undefined;

  constructor(
    private readonly ledger: Ledger,
    private readonly fadeMs: number,
  ) {}

  /** When it next needs to act. */
  nextMs(cut: Cut | undefined, nowMs: number): number {
    if (!cut) return Number.POSITIVE_INFINITY;
    return Math.min(cut.atMs, Math.max(cut.atMs - this.fadeMs - STORE_LEAD_MS, nowMs + STEP_MS));
  }

  /** The commands that bring the volume back, to be sent together with a cut. */
  restoring({ status }: View): Command[] {
    const { fullVolume } = this.ledger.memory;
    this.#startMs = undefined;
    return fullVolume === undefined || status.volume === undefined ? [] : [["setvol", fullVolume]];
  }

  /** Sets the volume for this instant. Returns whether it sent a command. */
  async step(deck: Deck, view: View, cut: Cut | undefined): Promise<boolean> {
    const { ledger, fadeMs } = this;
    const { nowMs, status } = view;
    if (status.volume === undefined) return false;
    const isNear = cut !== undefined && cut.atMs - nowMs <= fadeMs + STORE_LEAD_MS && fadeMs > 0;
    if (!isNear || !needsFade(cut, view)) return this.restore(deck, view);

    const { fullVolume } = ledger.memory;
    if (fullVolume === undefined) ledger.update(ledger.memory, { fullVolume: status.volume });
    if (fullVolume === undefined || ledger.storedMemory?.fullVolume !== fullVolume) return false;
    if (cut.atMs - nowMs > fadeMs) return false;
    this.#startMs ??= nowMs;
    const volume = fadedVolume(fullVolume, this.#startMs, cut.atMs - STEP_MS, nowMs);
    if (volume < status.volume) await deck.try(["setvol", volume]);
    return false;
  }

  async restore(deck: Deck, view: View): Promise<boolean> {
    const { fullVolume } = this.ledger.memory;
    if (fullVolume === undefined || view.status.volume === undefined) return false;
    const commands = this.restoring(view);
    if (view.status.volume !== fullVolume) await deck.try(...commands);
    this.ledger.update(this.ledger.memory, { fullVolume: undefined });
    return true;
  }
}
