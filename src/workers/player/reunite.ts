// Picks up from MPD's queue after a start, a takeover or a lost connection.
import { basename } from "node:path";
import type { QueuedSong, Status } from "../../shared/mpd/replies.js";
import type { Station } from "../../shared/station/station.js";
import { type Settlement, settle } from "./decisions/settle.js";
import type { Deck } from "./deck.js";
import { type Entry, itemOfSong, newEntry } from "./entry.js";
import type { Ledger } from "./ledger.js";
import type { Tracker } from "./tracker.js";

/** MPD gives its uptime in whole seconds. */
const UPTIME_SLACK_SECONDS = 2;

interface Parts {
  station: Station;
  ledger: Ledger;
  tracker: Tracker;
  deck: Deck;
}

/** How the last connection of this process ended, if it had one. */
export type Parting = { closedByMpd: boolean; atMs: number } | undefined;

function idsHaveChanged(entries: Entry[], songs: readonly QueuedSong[]): boolean {
  const known = entries.flatMap(({ song }) => song ?? []);
  const uris = new Map(songs.map(({ id, uri }) => [id, uri]));
  return known.some(({ id, uri }) => uris.has(id) && uris.get(id) !== uri);
}

async function hasRestarted(
  { station, ledger, deck }: Parts,
  songs: readonly QueuedSong[],
  parting: Parting,
): Promise<boolean> {
  const uptimeSeconds = await deck.uptimeSeconds();
  const before = ledger.memory.mpdStartedAtMs;
  const startedAtMs =
    uptimeSeconds === undefined ? undefined : station.clock.now() - uptimeSeconds * 1000;
  ledger.update(ledger.memory, { mpdStartedAtMs: startedAtMs });
  if (idsHaveChanged(ledger.entries, songs)) return true;
  const anyKept = ledger.entries.some(({ song }) => songs.some(({ id }) => id === song?.id));
  if (uptimeSeconds === undefined) return !anyKept;
  if (parting)
    return uptimeSeconds <= (performance.now() - parting.atMs) / 1000 + UPTIME_SLACK_SECONDS;
  // The wall clock may have stepped, so an MPD older than the last look cannot have restarted.
  const sinceLookSeconds = (station.clock.now() - ledger.memory.look.atMs) / 1000;
  const moved = Math.abs((startedAtMs ?? 0) - (before ?? 0)) > UPTIME_SLACK_SECONDS * 1000;
  return moved && (!anyKept || uptimeSeconds <= sinceLookSeconds + UPTIME_SLACK_SECONDS);
}

/** An event that was on air when MPD went goes on from there, or from where it would be by now. */
function resumeInterrupted({ ledger, tracker, station }: Parts, watched: boolean): void {
  const { look } = ledger.memory;
  ledger.memory.look = { atMs: look.atMs, running: false, songId: undefined, playback: undefined };
  if (!look.playback) return;
  const lostSeconds = watched || !look.running ? 0 : tracker.secondsSinceLook;
  const { fileSeconds, remainingSeconds = 0, playedSeconds } = look.playback;
  const playback = {
    ...look.playback,
    fileSeconds: fileSeconds + lostSeconds,
    remainingSeconds: remainingSeconds - lostSeconds,
  };
  const rest = tracker.endPlayback(playback, playedSeconds, true);
  if (rest?.event) ledger.update(rest.event, { cutAtMs: station.clock.now() });
}

function carryOut(
  { ledger, deck, station }: Parts,
  settlement: Settlement,
  currentId: number | undefined,
): void {
  const { entry } = settlement;
  if (settlement.outcome === "found") {
    const { id, uri } = settlement.song;
    ledger.update(entry, {
      song: { id, uri },
      phase: entry.phase === "intended" ? "queued" : entry.phase,
    });
    if (entry.event) ledger.queued(entry.event, entry.event.ringAtMs);
    const isElsewhere =
      entry.item.type === "spool" && /^http/.test(uri) && uri !== deck.uriOf(entry.item);
    if (!isElsewhere || entry.phase !== "queued" || id === currentId) return;
    // It is the URL of a player that is gone.
    ledger.add(newEntry({ ...entry, phase: "intended", song: undefined }));
    ledger.discard(entry);
    return;
  }
  ledger.update(entry, { song: undefined });
  if (settlement.outcome === "add") {
    ledger.update(entry, { phase: "intended" });
    if (entry.event) ledger.update(entry.event, { gate: "sent" });
  } else if (settlement.outcome === "withdraw") {
    ledger.withdraw(settlement.entry.event);
  } else if (settlement.outcome === "lost") {
    ledger.lose(entry, "missed", settlement.reason);
  } else if (entry.item.type === "stream" && entry.phase !== "unwanted") {
    ledger.update(entry, { phase: "played" });
  } else {
    ledger.forget(entry);
  }
  station.log.debug(
    { occurrence: entry.event?.occurrenceId },
    `${entry.item.origin}: ${settlement.outcome}`,
  );
}

/**
 * Sees to the spool files that have no entry. An event's has aired, and so has filler behind the
 * current song. Other filler was added but never stored, or comes from an old state file.
 */
function adoptStrays(
  { ledger, station }: Parts,
  songs: readonly QueuedSong[],
  status: Status,
): void {
  const known = new Set(ledger.entries.map(({ song }) => song?.id));
  const from = songs.find(({ id }) => id === status.songId)?.position ?? 0;
  for (const song of songs.filter(({ id }) => !known.has(id))) {
    const location = basename(song.uri);
    const owner = station.spool.ownerOf(location);
    if (owner === undefined) continue;
    const remembered = ledger.memory.reserve.find((item) => item.location === location);
    const item = remembered ?? { ...itemOfSong(song), type: "spool" as const, location };
    const source = owner === "filler" ? "filler" : "event";
    const phase = source === "filler" && song.position >= from ? "queued" : "unwanted";
    ledger.add(
      newEntry({ item, source, phase, isStray: !remembered, song: { id: song.id, uri: song.uri } }),
    );
  }
}

export async function reunite(parts: Parts, parting: Parting): Promise<void> {
  const { station, ledger, tracker, deck } = parts;
  const { status, songs } = await deck.read();
  const restarted = await hasRestarted(parts, songs, parting);
  const watched = parting?.closedByMpd ?? false;
  if (restarted && ledger.entries.length > 0) station.log.warn("MPD has restarted");
  if (restarted) {
    resumeInterrupted(parts, watched);
    tracker.mpdHasRunFor((station.clock.now() - (ledger.memory.mpdStartedAtMs ?? 0)) / 1000 + 1);
  }

  const matches = ({ item }: Entry, song: QueuedSong): boolean => {
    const rangeFits =
      deck.isMopidy || Math.abs(song.rangeStartSeconds - (item.range?.startSeconds ?? 0)) < 0.01;
    if (restarted && !rangeFits) return false;
    return item.type === "spool"
      ? basename(song.uri) === item.location
      : song.uri === item.location;
  };
  const nowMs = station.clock.now();
  const reunion = {
    nowMs,
    status,
    songs,
    restarted,
    watched,
    matches,
    firstHand: tracker.hasLooked,
  };
  for (const settlement of settle(ledger.entries, reunion))
    carryOut(parts, settlement, status.songId);
  adoptStrays(parts, songs, status);
}
