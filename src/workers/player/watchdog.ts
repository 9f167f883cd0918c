import type { Station } from "../../shared/station/station.js";
import { formatDuration } from "../../shared/timegen/duration.js";
import type { View } from "./view.js";

const DEAD_AIR_MS = 3000;
/** A station that has just started gets time to find its music. */
const FIRST_SOUND_MS = 15_000;
/** The most that one look can add to a stall. MPD, or the player, may have been frozen since the last. */
const MAX_STALL_STEP_MS = 600;

/** Measures how long there has been no sound, and raises the alerts for it. */
export class Watchdog {
  // On the monotonic clock.
  #lastMs = performance.now();
  #silentSinceMs: number | undefined;
  #pausedSinceMs: number | undefined;
  #position = "";
  #heardSound = false;
  /** How long MPD has claimed to play without moving. */
  stalledMs = 0;

  constructor(private readonly station: Station) {}

  watch(view: View): void {
    const { state, songId, elapsedSeconds, error } = view.status;
    const position = `${songId} ${elapsedSeconds}`;
    const standsStill = position === this.#position;
    this.#position = position;
    const stepMs = Math.min(performance.now() - this.#lastMs, MAX_STALL_STEP_MS);
    this.stalledMs = state === "play" && standsStill ? this.stalledMs + stepMs : 0;

    const paused = state === "pause" && error === undefined;
    const leftStopped = state === "stop" && !this.station.settings.KEEP_PLAYING;
    this.#watchPause(paused);
    if (state === "play" && !standsStill && elapsedSeconds > 0) {
      this.#heardSound = true;
      this.silent(undefined);
    } else if (paused || leftStopped) {
      this.silent(undefined);
    } else if (state === "play") {
      // Looks in quick succession find the same position.
      if (this.stalledMs > MAX_STALL_STEP_MS || elapsedSeconds === 0)
        this.silent("MPD plays, but makes no progress");
      this.#lastMs = performance.now();
    } else {
      this.silent(
        error ?? (view.upcoming.length > 0 ? "MPD does not start" : "there is nothing to play"),
      );
    }
  }

  /** Notes why there is no sound, or with undefined that nothing is wrong. */
  silent(cause: string | undefined): void {
    const { alerts, metrics } = this.station;
    const nowMs = performance.now();
    if (this.#silentSinceMs !== undefined)
      metrics.deadAirSeconds.inc((nowMs - this.#lastMs) / 1000);
    this.#lastMs = nowMs;
    this.#silentSinceMs = cause === undefined ? undefined : (this.#silentSinceMs ?? nowMs);
    if (cause === undefined) alerts.set("dead_air", undefined);
    else if (
      nowMs - (this.#silentSinceMs ?? nowMs) >
      (this.#heardSound ? DEAD_AIR_MS : FIRST_SOUND_MS)
    ) {
      alerts.set("dead_air", `dead air: ${cause}`);
    }
  }

  #watchPause(paused: boolean): void {
    const { alerts, settings } = this.station;
    this.#pausedSinceMs = paused ? (this.#pausedSinceMs ?? performance.now()) : undefined;
    if (this.#pausedSinceMs === undefined) alerts.set("long_pause", undefined);
    else if (performance.now() - this.#pausedSinceMs > settings.LONG_PAUSE_SECS * 1000) {
      alerts.set(
        "long_pause",
        `MPD has been paused for more than ${formatDuration(settings.LONG_PAUSE_SECS)}`,
      );
    }
  }
}
