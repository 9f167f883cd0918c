// Works out from two looks at MPD what it has played in between.
import type { Status } from "../../../shared/mpd/replies.js";
import { type Entry, isLive } from "../entry.js";
import { lengthSeconds, naturalRemainingSeconds, type Slot, type View } from "../view.js";

/** Allows for lengths that are a little off, and for MPD's buffer. */
const SLACK_SECONDS = 0.35;
/** MPD names the next song before that has played for this long. */
const HANDOVER_SECONDS = 0.1;

/** The song that was seen to make a sound, as of the last look. */
export type Playback = {
  songId: number;
  elapsedSeconds: number;
  /** Its position counted from the start of its file, whatever range was set. */
  fileSeconds: number;
  remainingSeconds: number | undefined;
  playedSeconds: number;
};

export type Look = {
  atMs: number;
  /** Whether MPD was playing, or has been told to since. */
  running: boolean;
  /** The song that MPD was at, or has been told to play since. */
  songId: number | undefined;
  playback: Playback | undefined;
  /**
   * Time before this look that no song accounts for. For a moment after a song has played out, MPD
   * may show it as yet to begin.
   */
  unexplainedSeconds?: number;
};

export interface Happened {
  look: Look;
  /** The earlier playback is over, after this many seconds of sound. */
  endedAfterSeconds: number | undefined;
  /** Songs that began and ended between the looks. */
  unseen: { slot: Slot; startedAtMs: number; seconds: number }[];
  /** Songs that MPD has left behind with no time to have played them. */
  passedOver: Slot[];
  /** Whether the earlier song played to its end, so that nobody can have skipped. */
  ranOut: boolean;
  /** When the current song began, if this is the first look that finds it making a sound. */
  startedAtMs: number | undefined;
}

function clamp(value: number, max: number): number {
  return Math.min(Math.max(value, 0), max);
}

/**
 * How much spare time shows that a song has played. A beep is too short to show at all, and counts
 * as played unless the song before it was cut short.
 */
function leastSeconds(songSeconds: number, wasRunning: boolean): number {
  if (wasRunning && songSeconds < SLACK_SECONDS) return -SLACK_SECONDS;
  return Math.max(songSeconds - SLACK_SECONDS, songSeconds / 2);
}

/** Music that has played, or is about to be taken out, still plays if it lies in MPD's way. */
function mayPlay(entry: Entry | undefined): boolean {
  return !entry || (entry.source !== "event" && !isLive(entry));
}

/** The songs that MPD may have gone through, and whether it is surely past each. */
function songsBehind(before: Look, view: View): { slot: Slot; passed: boolean }[] {
  const { status, slots } = view;
  const lastPosition = slots.findIndex(({ song }) => song.id === before.songId);
  const isAfterLast = ({ position }: Slot["song"]): boolean =>
    lastPosition >= 0 && position >= lastPosition;
  const marked = slots.findIndex(({ song }) => song.id === status.songId);
  const failedThere = status.state === "stop" && status.error !== undefined && before.running;
  // At the end of its queue MPD stops, and forgets where it was.
  const end = marked >= 0 ? marked + (failedThere ? 1 : 0) : before.running ? slots.length : 0;
  return slots
    .slice(0, end)
    .filter(({ entry, song }) => entry?.phase === "queued" || (isAfterLast(song) && mayPlay(entry)))
    .map((slot) => ({ slot, passed: marked >= 0 || slot.song.id === before.songId }));
}

/**
 * For a moment after a song has played out, MPD may still name it, with the next song's elapsed time.
 * Taken at its word, the song would have all its length left.
 */
export function withTrueElapsed(status: Status, { playback }: Look, gapSeconds: number): Status {
  if (playback?.remainingSeconds === undefined || status.state !== "play") return status;
  const hasPlayedOut =
    status.songId === playback.songId &&
    status.elapsedSeconds < Math.min(playback.elapsedSeconds, HANDOVER_SECONDS) &&
    playback.remainingSeconds <= gapSeconds + SLACK_SECONDS;
  if (!hasPlayedOut) return status;
  return { ...status, elapsedSeconds: playback.elapsedSeconds + playback.remainingSeconds };
}

/** `gapSeconds` is the time between the looks, on a clock that does not step. */
export function follow(before: Look, view: View, gapSeconds: number): Happened {
  const { status, current, nowMs } = view;
  const { elapsedSeconds } = status;
  const earlier = before.playback;
  const goesOn = earlier !== undefined && earlier.songId === current?.song.id;
  const starts = !goesOn && current !== undefined && status.state === "play" && elapsedSeconds > 0;
  // After a seek, the time elapsed is more than the time played.
  const freshSeconds =
    current && !goesOn ? Math.min(elapsedSeconds, gapSeconds + SLACK_SECONDS) : 0;

  let spareSeconds = gapSeconds + (before.unexplainedSeconds ?? 0) - freshSeconds;
  let endedAfterSeconds: number | undefined;
  if (earlier && !goesOn) {
    const leftSeconds = before.running ? earlier.remainingSeconds : 0;
    // A song of unknown length may have played for all the spare time, but so may those after it.
    endedAfterSeconds =
      earlier.playedSeconds + Math.max(0, Math.min(spareSeconds, leftSeconds ?? spareSeconds));
    spareSeconds -= (leftSeconds ?? Math.min(spareSeconds, 1)) - status.crossfadeSeconds;
  }

  const ranOut =
    before.running &&
    earlier?.remainingSeconds !== undefined &&
    !goesOn &&
    spareSeconds > -SLACK_SECONDS;
  const unseen: Happened["unseen"] = [];
  const passedOver: Slot[] = [];
  for (const { slot, passed } of songsBehind(before, view)) {
    const seconds = lengthSeconds(slot) ?? Math.max(spareSeconds, 1 + SLACK_SECONDS);
    const hadTime = !goesOn && spareSeconds >= leastSeconds(seconds, before.running);
    const refused = status.error?.includes(slot.song.uri) || slot.entry?.item.type === "stream";
    if (hadTime && !refused) {
      unseen.push({ slot, seconds, startedAtMs: nowMs - (freshSeconds + spareSeconds) * 1000 });
      spareSeconds -= seconds - status.crossfadeSeconds;
    } else if (passed) {
      passedOver.push(slot);
    }
  }

  const playedSeconds = goesOn
    ? earlier.playedSeconds +
      clamp(elapsedSeconds - earlier.elapsedSeconds, gapSeconds + SLACK_SECONDS)
    : freshSeconds;
  const playback =
    current && (goesOn || starts)
      ? {
          songId: current.song.id,
          elapsedSeconds,
          fileSeconds: current.song.rangeStartSeconds + elapsedSeconds,
          remainingSeconds: naturalRemainingSeconds(view),
          playedSeconds,
        }
      : undefined;
  const unexplainedSeconds = before.running && !playback ? clamp(spareSeconds, gapSeconds) : 0;
  const running = status.state === "play";
  return {
    look: { atMs: nowMs, running, songId: current?.song.id, playback, unexplainedSeconds },
    endedAfterSeconds,
    unseen,
    passedOver,
    ranOut,
    startedAtMs: starts ? nowMs - freshSeconds * 1000 : undefined,
  };
}
