// After a time out of touch with MPD, decides from its queue what became of each entry.
import type { QueuedSong, Status } from "../../../shared/mpd/replies.js";
import { deadlineMs } from "../../../shared/schedule/occurrences.js";
import {
  belongsToEvent,
  type Entry,
  type EventEntry,
  isFiller,
  isLive,
  type LiveEvent,
} from "../entry.js";

export interface Reunion {
  nowMs: number;
  status: Status;
  songs: readonly QueuedSong[];
  /** Whether MPD has started again since, which gives its songs new ids. */
  restarted: boolean;
  /** Whether this player saw that MPD's last moments, so that nothing can have played unseen. */
  watched: boolean;
  /** Whether the entries are as this process left them, not as another last stored them. */
  firstHand: boolean;
  /** Whether a song in the queue is the entry's audio. */
  matches(entry: Entry, song: QueuedSong): boolean;
}

export type Settlement =
  | { entry: Entry; outcome: "found"; song: QueuedSong }
  | { entry: Entry; outcome: "add" | "forget" }
  /** Its event never reached MPD, and can be taken on afresh. */
  | { entry: EventEntry; outcome: "withdraw" }
  | { entry: Entry; outcome: "lost"; reason: string };

const DOUBT =
  "it may or may not have played while no player watched MPD, so it was not added again";

/** Were the event in a queue that nobody has cleared since its intent, it would still be there. */
function neverEntered({ witness, gate, ringAtMs }: LiveEvent, reunion: Reunion): boolean {
  if (reunion.firstHand && gate !== "sent") return true;
  if (gate !== "sent" && reunion.nowMs < ringAtMs) return true;
  if (reunion.restarted) return reunion.watched;
  return (
    reunion.status.queueVersion === witness.queueVersion ||
    reunion.songs.some(({ id }) => witness.songIds.includes(id))
  );
}

function settleMissing(entry: Entry, reunion: Reunion, entered: Set<LiveEvent>): Settlement {
  const lost = (reason: string): Settlement => ({ entry, outcome: "lost", reason });
  if (!isLive(entry) || entry.phase === "playing") return { entry, outcome: "forget" };
  if (!belongsToEvent(entry)) {
    const again = entry.phase === "intended" || (reunion.restarted && isFiller(entry));
    return { entry, outcome: again ? "add" : "forget" };
  }
  const { event } = entry;
  if (entry.phase === "intended") {
    if (event.queuedAtMs !== undefined || entered.has(event)) return { entry, outcome: "add" };
    return neverEntered(event, reunion) ? { entry, outcome: "withdraw" } : lost(DOUBT);
  }
  if (!reunion.restarted) return lost("it was taken out of MPD's queue while no player watched");
  if (!reunion.watched) return lost(`MPD restarted and lost it; ${DOUBT}`);
  const inTime =
    event.airedAtMs !== undefined || reunion.nowMs <= deadlineMs(event.ringAtMs, event.rules);
  return inTime
    ? { entry, outcome: "add" }
    : lost("MPD restarted and lost it, and its grace is over");
}

/** Held entries are in no queue, and need no settling. */
export function settle(entries: readonly Entry[], reunion: Reunion): Settlement[] {
  const { songs, restarted, status } = reunion;
  const found = new Map<Entry, QueuedSong>();
  const free = new Set(songs);
  const claim = (entry: Entry, fits: (song: QueuedSong) => boolean): void => {
    const song = [...free].find(fits);
    if (!song) return;
    found.set(entry, song);
    free.delete(song);
  };

  const unsettled = entries.filter(({ phase }) => phase !== "held");
  if (!restarted) {
    for (const entry of unsettled)
      claim(entry, ({ id, uri }) => id === entry.song?.id && uri === entry.song.uri);
  }
  // An old state file brings back an old position; what lies behind it will not play.
  const from = restarted ? (songs.find(({ id }) => id === status.songId)?.position ?? 0) : 0;
  for (const entry of unsettled.filter((one) => isLive(one) && (restarted || !one.song))) {
    const unsent = entry.event && entry.event.gate !== "sent";
    if (unsent && (reunion.firstHand || reunion.nowMs < (entry.event?.ringAtMs ?? 0))) continue;
    claim(entry, (song) => song.position >= from && reunion.matches(entry, song));
  }

  const entered = new Set([...found.keys()].flatMap(({ event }) => event ?? []));
  return unsettled.map((entry) => {
    const song = found.get(entry);
    return song ? { entry, outcome: "found", song } : settleMissing(entry, reunion, entered);
  });
}
