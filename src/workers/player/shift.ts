import { basename } from "node:path";
import { untilBeat, within } from "../../shared/clock.js";
import { messageOf } from "../../shared/errors.js";
import { spoolNames } from "../../shared/items/item.js";
import { MpdGone } from "../../shared/mpd/connection.js";
import type { QueueWorker } from "../../shared/queues/queues.js";
import { type Repeating, repeat } from "../../shared/repeat.js";
import { markSpool } from "../../shared/station/agreement.js";
import type { Term } from "../../shared/station/lease.js";
import type { Notice } from "../../shared/station/notices.js";
import { onAir } from "../../shared/station/on-air.js";
import type { Station } from "../../shared/station/station.js";
import { Waker } from "../../shared/waker.js";
import { Conductor, type Crew } from "./conductor.js";
import { Deck, NotAllowed } from "./deck.js";
import { FillerSupply } from "./filler-supply.js";
import { Ledger } from "./ledger.js";
import { Playout } from "./playout.js";
import { replayJournals } from "./records/journal.js";
import { Relays } from "./relays.js";
import { type Parting, reunite } from "./reunite.js";
import { SpoolServer } from "./spool-server.js";
import { SpoolSweeper } from "./sweep-spool.js";
import { Tracker } from "./tracker.js";
import { Watchdog } from "./watchdog.js";

/** Once MPD has been reached, its return is worth watching for closely. */
const RECONNECT_MS = 250;
const SWEEP_MS = 10_000;
const SWEEPS_A_DISK_CHECK = 3;
const STOP_TIMEOUT_MS = 2000;

/** One term as the active player: owns its parts, and keeps a connection to MPD for them. */
export class Shift {
  readonly #waker: Waker;
  readonly #crew: Crew;
  readonly #spoolServer: SpoolServer;
  readonly #jobs: QueueWorker;
  readonly #sweeping: Repeating;
  readonly #unsubscribe: () => void;
  readonly #running: Promise<void>;
  #conductor: Conductor | undefined;
  #deck: Deck | undefined;
  #stopped = false;
  /** Why MPD cannot be played, while it cannot. */
  obstacle: string | undefined = "the player has not reached MPD yet";

  private constructor(
    private readonly station: Station,
    private readonly term: Term,
    ledger: Ledger,
    waker: Waker,
  ) {
    const { wake } = waker;
    const supply = new FillerSupply(station, ledger, wake);
    const playout = new Playout(station, ledger, wake);
    const tracker = new Tracker(station, ledger, {
      fillerStarted: (entry) => supply.started(entry),
      fillerFailed: (entry) => supply.failed(entry),
    });
    const relays = new Relays(station, ledger, wake);
    this.#crew = {
      station,
      term,
      ledger,
      supply,
      playout,
      tracker,
      relays,
      watchdog: new Watchdog(station),
    };
    this.#waker = waker;
    this.#spoolServer = new SpoolServer(station);
    this.#jobs = station.queues.work("playout", 1, async ({ data }) => {
      if (data.type === "filler") supply.deliver(data);
      else playout.refresh();
    });
    this.#sweeping = this.#sweepSpool();
    this.#unsubscribe = station.notices.subscribe((notice) => this.#notice(notice));
    this.#running = this.#run();
  }

  static async begin(station: Station, term: Term): Promise<Shift> {
    const waker = new Waker();
    let shift: Shift | undefined;
    const ledger = await Ledger.load(station, term.token, () => {
      if (shift) shift.#crew.playout.stored();
    });
    station.alerts.forgetConditions();
    shift = new Shift(station, term, ledger, waker);
    return shift;
  }

  async stop(): Promise<void> {
    const { ledger, supply, playout, relays } = this.#crew;
    this.#stopped = true;
    this.#unsubscribe();
    this.#waker.wake();
    relays.stop();
    await within(STOP_TIMEOUT_MS, "MPD", this.#running).catch(() => {});
    this.#deck?.connection.close();
    this.#spoolServer.close();
    const loops = Promise.all([
      supply.stop(),
      playout.stop(),
      this.#sweeping.stop(),
      this.#jobs.stop(),
    ]);
    await Promise.all([
      within(STOP_TIMEOUT_MS, "PostgreSQL", loops).catch(() => {}),
      ledger.close(),
    ]);
  }

  #notice(notice: Notice): void {
    const { playout, supply } = this.#crew;
    playout.notice(notice);
    supply.notice(notice);
    if (notice.type === "refresh") playout.refresh();
    if (notice.type === "skip") this.#conductor?.skip(notice.songId);
    if (notice.type === "refresh" || notice.type === "skip") this.#waker.wake();
  }

  async #run(): Promise<void> {
    const { station } = this;
    const { ledger, playout, watchdog } = this.#crew;
    let parting: Parting;
    while (!this.#stopped) {
      try {
        await this.#conduct(parting);
      } catch (error) {
        const cause = messageOf(error);
        const closedByMpd = error instanceof MpdGone && error.closedByMpd;
        if (this.#conductor)
          parting = {
            closedByMpd,
            atMs: performance.now() - this.#crew.tracker.secondsSinceLook * 1000,
          };
        if (this.#stopped) return;
        if (cause !== this.obstacle) {
          station.log.warn(`${cause}; trying again`);
          ledger.show({ ...onAir.initial, seenAtMs: station.clock.now(), notes: [cause] });
        }
        this.obstacle = cause;
        this.#conductor = undefined;
        this.#deck?.connection.close();
        watchdog.silent(cause);
        if (this.term.standing() === "held") playout.step(station.clock.now(), undefined, cause);
        ledger.flush();
        const retryMs = station.settings.MPD_WAIT_START_RETRYSECS * 1000;
        await this.#waker.sleep(parting ? RECONNECT_MS : Math.min(retryMs, 1000));
      }
    }
  }

  /** Plays on one connection, until it is lost or the shift ends. */
  async #conduct(parting: Parting): Promise<void> {
    const { station, term } = this;
    let allowed = term.standing();
    const deck = await Deck.connect(
      station,
      this.#spoolServer,
      () => allowed !== "unsure" && term.standing() === allowed,
    );
    this.#deck = deck;
    deck.connection.onChange(this.#waker.wake);
    void deck.connection.closed.then(this.#waker.wake);
    await reunite({ ...this.#crew, deck }, parting);
    const conductor = new Conductor(this.#crew, deck);
    this.#conductor = conductor;
    this.obstacle = undefined;
    station.log.info(`connected to ${deck.isMopidy ? "Mopidy" : "MPD"}`);

    const unlessNotAllowed = (error: unknown): number => {
      if (error instanceof NotAllowed) return RECONNECT_MS;
      throw error;
    };
    while (!this.#stopped) {
      allowed = term.standing();
      const waitMs = await conductor.step(allowed).catch(unlessNotAllowed);
      if (waitMs > 0) await this.#waker.sleep(waitMs);
    }
    await conductor.leave().catch(unlessNotAllowed);
  }

  #sweepSpool(): Repeating {
    const { station, term } = this;
    const { ledger, supply } = this.#crew;
    const sweeper = new SpoolSweeper(station);
    const claimed = (): Set<string> | undefined => {
      const view = this.#conductor?.view;
      if (!view || term.standing() !== "held") return undefined;
      const items = [
        ...ledger.entries.flatMap(({ item, event }) => event?.items ?? item),
        ...supply.held,
      ];
      return new Set([...spoolNames(items), ...view.slots.map(({ song }) => basename(song.uri))]);
    };
    let sweeps = 0;
    return repeat("clean the spool", station.log, async () => {
      if (term.standing() !== "held") return SWEEP_MS;
      await sweeper.sweep(claimed);
      if (sweeps++ % SWEEPS_A_DISK_CHECK === 0) {
        await sweeper.checkDisk();
        await markSpool(station, station.processId);
        await replayJournals(station, term.token);
      }
      return untilBeat(SWEEP_MS);
    });
  }
}
