import { readValue } from "../../shared/database/station-values.js";
import type { Item } from "../../shared/items/item.js";
import { GUESSED_DURATION_SECONDS, totalSeconds } from "../../shared/items/item.js";
import {
  loadProgramme,
  outdatesProgramme,
  type Programme,
  sourceKeyAt,
} from "../../shared/programme/programme.js";
import { advance, startOf } from "../../shared/programme/timeline.js";
import type { FillerRequest, FillerTrack, PlayoutJob } from "../../shared/queues/jobs.js";
import { type Repeating, repeat } from "../../shared/repeat.js";
import { joinReasons } from "../../shared/schedule/occurrences.js";
import type { Notice } from "../../shared/station/notices.js";
import type { Station } from "../../shared/station/station.js";
import { eventsEnabled } from "../../shared/station/switches.js";
import { type FillerNeed, fillerNeed, isNextSettled, overrunMs } from "./decisions/filler-need.js";
import { type Entry, fillerEntry } from "./entry.js";
import { fillerRequest } from "./filler-request.js";
import type { Ledger } from "./ledger.js";
import { nextCutInMs } from "./records/open-occurrences.js";
import { Reserve } from "./reserve.js";
import { expectedStartsMs, type View } from "./view.js";

const FIRST_BACKOFF_MS = 250;
const MAX_BACKOFF_MS = 10_000;
const RESEND_MS = 1000;
const ANSWER_TIMEOUT_MS = 30_000;
const MOVED_MS = 500;

type Delivery = Extract<PlayoutJob, { type: "filler" }>;

interface Asked {
  request: FillerRequest;
  need: FillerNeed;
  programme: Programme;
  /** These are on the monotonic clock. */
  askedAtMs: number;
  sentAtMs: number;
}

/** Keeps filler ahead in MPD's queue: from the workers, or failing that from the reserve. */
export class FillerSupply {
  readonly #reserve: Reserve;
  readonly #reading: Repeating;
  #programme: Programme | undefined;
  #programmeIsOld = true;
  #ringAtMs: number | undefined;
  #asked: Asked | undefined;
  #deliveries: Delivery[] = [];
  /** Tracks delivered beyond what was needed. */
  #surplus: FillerTrack[] = [];
  #landing: { ringAtMs: number; overrunMs?: number } | undefined;
  #songsSinceJingle = 0;
  #failures = 0;
  #askAgainAtMs = 0;

  constructor(
    private readonly station: Station,
    private readonly ledger: Ledger,
    private readonly wake: () => void,
  ) {
    this.#reserve = new Reserve(ledger, station.log);
    this.#reading = repeat("read the filler's programme", station.log, () => this.#read());
  }

  /** Items that are in no entry, and whose files must stay. */
  get held(): Item[] {
    const waiting = [...this.#surplus, ...this.#deliveries.flatMap(({ tracks }) => tracks)];
    return [...waiting.map(({ item }) => item), ...this.ledger.memory.reserve];
  }

  notice(notice: Notice): void {
    const name = notice.type === "value" ? notice.name : notice.type;
    if (outdatesProgramme(notice)) {
      this.#programmeIsOld = true;
      this.#failures = 0;
      this.#askAgainAtMs = 0;
    }
    if (this.#programmeIsOld || name === "schedule" || name === eventsEnabled.name)
      this.#reading.wake();
  }

  deliver(delivery: Delivery): void {
    this.#deliveries.push(delivery);
    this.wake();
  }

  started(entry: Entry): void {
    this.#songsSinceJingle = entry.filler?.role === "jingle" ? 0 : this.#songsSinceJingle + 1;
    if (entry.filler?.role !== "jingle" && !entry.isStray) this.#reserve.keep(entry.item);
    if (entry.source === "filler") this.#failures = 0;
  }

  /** MPD refused it, or could not play it. */
  failed(entry: Entry): void {
    this.#reserve.drop(entry.item);
    this.#backOff();
  }

  /** Puts filler in the ledger as it is needed. Returns how soon it wants to look again. */
  step(view: View, workersReachable: boolean): number {
    const delivery = this.#deliveries.shift();
    if (delivery) this.#take(delivery, view);
    else if (workersReachable && this.#programme) this.#topUp(view, this.#programme);
    const adding = this.ledger.entries.some(({ phase, event }) => phase === "intended" && !event);
    if (delivery || adding) return 0;
    return Math.min(
      this.#reserve.step(view, this.station.settings.MIN_PLAYLIST_LENGTH),
      this.#asked ? RESEND_MS / 4 : Number.POSITIVE_INFINITY,
    );
  }

  stop(): Promise<void> {
    return this.#reading.stop();
  }

  async #read(): Promise<number> {
    const { db, clock, settings } = this.station;
    const reload = this.#programmeIsOld;
    this.#programmeIsOld = false;
    try {
      if (reload) this.#programme = await loadProgramme(this.station);
    } catch (error) {
      this.#programmeIsOld = true;
      throw error;
    }
    this.#ringAtMs = (await readValue(db, eventsEnabled))
      ? await nextCutInMs(db, clock.now())
      : undefined;
    this.wake();
    return Math.min(
      settings.CHECK_SECS * 1000,
      (this.#ringAtMs ?? Number.POSITIVE_INFINITY) - clock.now() + 100,
    );
  }

  #topUp(view: View, programme: Programme): void {
    const { settings, zone } = this.station;
    const ringAtMs = (this.#ringAtMs ?? 0) > view.nowMs ? this.#ringAtMs : undefined;
    const landing = this.#landing?.ringAtMs === ringAtMs ? this.#landing : undefined;
    if (landing) landing.overrunMs ??= overrunMs(expectedStartsMs(view), landing.ringAtMs);
    const need = fillerNeed(view, {
      minAhead: settings.MIN_PLAYLIST_LENGTH,
      sourceKeyAt: (atMs) => sourceKeyAt(programme, atMs, zone),
      ringAtMs,
      bestOverrunMs: landing?.overrunMs,
    });
    if (!need) {
      this.#asked = undefined;
      return;
    }
    const isPlain = need.replace.length === 0 && need.landAtMs === undefined;
    if (this.#surplus[0]?.sourceKey !== sourceKeyAt(programme, need.startsAtMs, zone))
      this.#surplus = [];
    if (isPlain && this.#surplus.length > 0 && performance.now() >= this.#askAgainAtMs) {
      this.#append(this.#surplus.splice(0, need.count));
    } else {
      this.#ask(need, view, programme);
    }
  }

  /** The job is sent again and again, in case Redis lost it. Its id keeps it from running twice. */
  #ask(need: FillerNeed, view: View, programme: Programme): void {
    const nowMs = performance.now();
    if (this.#asked && nowMs - this.#asked.askedAtMs > ANSWER_TIMEOUT_MS) {
      this.#asked = undefined;
      this.station.alerts.set("filler", "no worker answers the requests for filler");
    }
    if (nowMs < this.#askAgainAtMs) return;
    this.#asked ??= {
      request: fillerRequest(need, view, this.#songsSinceJingle),
      need,
      programme,
      askedAtMs: nowMs,
      sentAtMs: Number.NEGATIVE_INFINITY,
    };
    if (nowMs - this.#asked.sentAtMs < RESEND_MS) return;
    this.#asked.sentAtMs = nowMs;
    const { request } = this.#asked;
    const opts = {
      jobId: `filler-${request.id}`,
      deduplication: { id: "filler", keepLastIfActive: true },
    };
    const name = `${request.count} tracks from ${this.station.zone.local(request.startsAtMs)}`;
    this.station.queues.add("filler", [{ name, data: request, opts }]).catch(() => {});
  }

  #take({ requestId, tracks, problems }: Delivery, view: View): void {
    const asked = this.#asked?.request.id === requestId ? this.#asked : undefined;
    if (asked) this.#asked = undefined;
    const isRegular = tracks.some(({ role }) => role !== "emergency");
    const cause = joinReasons(problems) ?? "its source is empty";
    this.station.alerts.set(
      "filler",
      isRegular ? undefined : `the filler yields nothing: ${cause}`,
    );
    const lacking = Math.max(0, this.station.settings.MIN_PLAYLIST_LENGTH - view.upcoming.length);
    if (!isRegular) this.#backOff();
    if (!isRegular || !asked) {
      this.#append(tracks.slice(0, lacking));
      return;
    }

    this.#replace(asked, tracks, view);
  }

  /** Puts the tracks that were asked for in the place of those that the request gave up. */
  #replace(asked: Asked, tracks: FillerTrack[], view: View): void {
    const { need } = asked;
    const minAhead = this.station.settings.MIN_PLAYLIST_LENGTH;
    const givenUp = new Set(need.replace.map(({ entry }) => entry));
    const replaced = view.upcoming
      .slice(isNextSettled(view) ? 1 : 0)
      .flatMap(({ entry }) => (entry && givenUp.has(entry) ? entry : []));
    for (const entry of replaced) this.ledger.discard(entry);
    const kept = view.upcoming.filter(({ entry }) => entry?.phase !== "unwanted");
    const keptUntilMs = expectedStartsMs({ ...view, upcoming: kept }).at(-1) ?? 0;

    // A choice made for a start that has moved since says nothing about what can be reached.
    const hasMoved = Math.abs(keptUntilMs - need.startsAtMs) > MOVED_MS;
    this.#landing =
      need.landAtMs === undefined || hasMoved ? undefined : { ringAtMs: need.landAtMs };

    const stamped = this.#stamp(tracks, asked);
    const beforeRing = stamped.filter(({ startsAtMs }) => startsAtMs < (need.landAtMs ?? 0)).length;
    this.#surplus = stamped.map(({ track }) => track);
    const added = this.#surplus.splice(0, Math.max(beforeRing, minAhead - kept.length));
    this.#append(added);

    const addedSeconds = totalSeconds(added.map(({ item }) => item)) ?? GUESSED_DURATION_SECONDS;
    const lacking = Math.max(0, minAhead - kept.length - added.length);
    this.#reserve.bridge(
      replaced.slice(0, lacking),
      keptUntilMs + addedSeconds * 1000 - view.nowMs,
    );
  }

  /** Marks tracks with this player's own key, so that a worker that disagrees causes no churn. */
  #stamp(
    tracks: FillerTrack[],
    { request, programme }: Asked,
  ): { track: FillerTrack; startsAtMs: number }[] {
    let position = startOf(request);
    return tracks.map((track) => {
      const startsAtMs = position.atMs;
      position = advance(position, track.item, false, request.crossfadeSeconds);
      return {
        track: { ...track, sourceKey: sourceKeyAt(programme, startsAtMs, this.station.zone) },
        startsAtMs,
      };
    });
  }

  #append(tracks: FillerTrack[]): void {
    for (const track of tracks) {
      this.ledger.add(fillerEntry(track));
      if (track.role === "song") this.#reserve.keep(track.item);
    }
  }

  #backOff(): void {
    const limitMs = Math.min(MAX_BACKOFF_MS, this.station.settings.CHECK_SECS * 1000);
    this.#askAgainAtMs =
      performance.now() + Math.min(FIRST_BACKOFF_MS * 2 ** this.#failures++, limitMs);
  }
}
