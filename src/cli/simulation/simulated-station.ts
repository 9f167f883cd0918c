import type { Item } from "../../shared/items/item.js";
import { type Programme, sourceKeyAt } from "../../shared/programme/programme.js";
import { joinReasons } from "../../shared/schedule/occurrences.js";
import type { Store } from "../../shared/station/station.js";
import type { FillerSimulation } from "../../workers/filler/simulation.js";
import { cutInAtMs, plannedCut, resumptionAfter } from "../../workers/player/decisions/cuts.js";
import { fillerNeed, overrunMs } from "../../workers/player/decisions/filler-need.js";
import { positionFor } from "../../workers/player/decisions/placement.js";
import { eventEntries, fillerEntry, isFiller, type LiveEvent } from "../../workers/player/entry.js";
import { fillerRequest } from "../../workers/player/filler-request.js";
import { runFilters } from "../../workers/player/filters/run-filters.js";
import { expectedStartsMs, forcedEndMs } from "../../workers/player/view.js";
import type { SimulatedRing } from "./simulated-schedule.js";
import { VirtualMpd } from "./virtual-mpd.js";

/** How long a filler that yields nothing is left alone. */
const EMPTY_FILLER_MS = 60_000;

export interface RingResult {
  ring: SimulatedRing;
  event: LiveEvent;
  dropped?: { state: "filtered" | "failed"; reason: string };
}

/** A relay that never drops is a song of its duration. */
function asSong(item: Item): Item {
  return item.type === "stream" ? { ...item, type: "uri", cover: undefined } : item;
}

/** The player's own decisions, carried out on a virtual MPD. */
export class SimulatedStation {
  readonly mpd: VirtualMpd;
  readonly results: RingResult[] = [];
  /** What the filler could not find, with when that first happened. */
  readonly fillerProblems = new Map<string, number>();
  readonly #cutInsMs: number[];
  #landing: { ringAtMs: number; overrunMs: number } | undefined;
  #fillAgainAtMs = 0;

  constructor(
    private readonly store: Store,
    private readonly programme: Programme,
    private readonly audio: FillerSimulation,
    private readonly rings: SimulatedRing[],
    fromMs: number,
  ) {
    this.mpd = new VirtualMpd(fromMs);
    const cutting = rings.filter(({ timespec }) => timespec.rules.timing !== "next");
    this.#cutInsMs = cutting.map(({ atMs }) => atMs).reverse();
  }

  /** Does what is due at the present instant, then moves the clock on, to `untilMs` at most. */
  async step(untilMs: number): Promise<void> {
    const { mpd } = this;
    const nextRing = (): SimulatedRing | undefined => this.rings[this.results.length];
    for (let ring = nextRing(); ring && ring.atMs <= mpd.nowMs; ring = nextRing())
      await this.#ring(ring);
    if (mpd.endMs <= mpd.nowMs) mpd.next();
    while (this.#cutIfDue());
    while ((this.#cutInsMs.at(-1) ?? Number.POSITIVE_INFINITY) <= mpd.nowMs) this.#cutInsMs.pop();
    if (!mpd.view().current && mpd.entries.length === 0) await this.#fill();
    if (!mpd.view().current) mpd.next();
    await this.#fill();

    const moments = [
      untilMs,
      mpd.endMs,
      nextRing()?.atMs,
      plannedCut(mpd.view(), [])?.atMs,
      this.#fillAgainAtMs,
    ];
    mpd.nowMs = Math.min(...moments.map((atMs = 0) => (atMs > mpd.nowMs ? atMs : untilMs)));
  }

  async #ring(ring: SimulatedRing): Promise<void> {
    const { atMs, alarmId, timespec } = ring;
    const { rules, nick = null } = timespec;
    const event: LiveEvent = {
      alarmId,
      nick,
      rules,
      ringAtMs: atMs,
      items: [],
      problems: [],
      revision: 0,
      gate: "sent",
      occurrenceId: this.results.length,
      witness: { queueVersion: 0, songIds: [] },
      cutAtMs: cutInAtMs(atMs, rules),
    };
    for (const action of ring.actions) {
      const yielded =
        typeof action === "string"
          ? { items: [], problems: [action] }
          : await this.audio.yieldOf(action, atMs);
      event.items.push(...yielded.items.map(asSong));
      event.problems.push(...yielded.problems);
    }
    const result: RingResult = { ring, event };
    this.results.push(result);
    if (event.items.length === 0) {
      result.dropped = {
        state: "failed",
        reason: joinReasons(event.problems) ?? "the alarm has no actions",
      };
      return;
    }
    const verdict = await runFilters(this.store, event, this.mpd.view());
    if (!verdict.pass) result.dropped = { state: "filtered", reason: verdict.reason };
    else
      for (const entry of eventEntries(event))
        this.mpd.insert(entry, positionFor(entry, this.mpd.view()));
  }

  #cutIfDue(): boolean {
    const { mpd } = this;
    const view = mpd.view();
    const cut = plannedCut(view, []);
    if (!cut || cut.atMs > mpd.nowMs) return false;
    const waiting = mpd.entries.slice(1);
    mpd.remove(
      waiting.filter((entry) => (forcedEndMs(entry) ?? Number.POSITIVE_INFINITY) <= mpd.nowMs),
    );
    for (const entry of waiting.filter(({ event }) => event && event === cut.event)) {
      mpd.remove([entry]);
      mpd.insert(entry, positionFor(entry, mpd.view()));
    }
    const rest = resumptionAfter(cut, view);
    mpd.next();
    if (rest) mpd.insert(rest, positionFor(rest, mpd.view()));
    return true;
  }

  async #fill(): Promise<void> {
    const { mpd, programme, store } = this;
    if (mpd.nowMs < this.#fillAgainAtMs) return;
    const view = mpd.view();
    const ringAtMs = this.#cutInsMs.at(-1);
    const need = fillerNeed(view, {
      minAhead: store.settings.MIN_PLAYLIST_LENGTH,
      sourceKeyAt: (atMs) => sourceKeyAt(programme, atMs, store.zone),
      ringAtMs,
      bestOverrunMs: this.#landing?.ringAtMs === ringAtMs ? this.#landing?.overrunMs : undefined,
    });
    if (!need) return;
    const { tracks, problems } = await this.audio.fill(
      fillerRequest(need, view, this.#songsSinceJingle()),
    );
    for (const problem of problems)
      if (!this.fillerProblems.has(problem)) this.fillerProblems.set(problem, mpd.nowMs);
    if (tracks.length === 0) {
      this.#fillAgainAtMs = mpd.nowMs + EMPTY_FILLER_MS;
      return;
    }
    mpd.remove(need.replace.map(({ entry }) => entry));
    for (const track of tracks)
      mpd.insert(fillerEntry({ ...track, item: asSong(track.item) }), mpd.entries.length);
    const { landAtMs } = need;
    this.#landing = landAtMs
      ? { ringAtMs: landAtMs, overrunMs: overrunMs(expectedStartsMs(mpd.view()), landAtMs) }
      : undefined;
  }

  #songsSinceJingle(): number {
    const recent = [
      ...this.mpd.played.slice(-200).map(({ entry }) => entry),
      this.mpd.view().current?.entry,
    ];
    const filler = recent.filter(isFiller);
    return filler.length - 1 - filler.findLastIndex((entry) => entry?.filler?.role === "jingle");
  }
}
