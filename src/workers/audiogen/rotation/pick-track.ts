import type { Pool } from "../../../shared/kinds/kinds.js";
import { type Catalogue, LARGEST_SAMPLE } from "../library/catalogue.js";
import { Stage, type Track } from "../library/track.js";
import { bestPlaced, NO_RULES, Relaxed } from "./choose.js";
import { History, playOf } from "./history.js";
import type { PlayLog } from "./play-log.js";

/** A larger sample is drawn only if the best of the smaller is worse than it would settle for. */
const ROUNDS = [
  { size: 8, settlesFor: Relaxed.nothing },
  { size: 250, settlesFor: Relaxed.artist },
  { size: LARGEST_SAMPLE, settlesFor: Relaxed.track },
];
/** How many files that have no index yet are opened in search of one whose tags suit. */
const MAX_INSPECTED = 40;
const MAX_LOST_TURNS = 50;

export interface Picker {
  catalogue: Catalogue;
  playLog: PlayLog;
}

export interface PickRequest {
  pool: Pool;
  atMs: number;
  /** What the caller knows to air before it. */
  ahead: History;
  /** Origins that must not be picked, whatever the rules say. */
  except?: ReadonlySet<string>;
}

/** Tags can only make a track's standing worse, so files are opened best first. */
async function bestOf(
  tracks: Track[],
  catalogue: Catalogue,
  place: (tracks: Track[]) => { songs: Track[]; relaxed: number },
): Promise<{ track: Track; relaxed: number } | undefined> {
  for (let inspected = 0; ; ) {
    const usable = tracks.filter((track) => catalogue.isUsable(track));
    const { songs, relaxed } = place(
      inspected < MAX_INSPECTED ? usable : usable.filter(({ stage }) => stage > Stage.listed),
    );
    const [track] = songs;
    if (!track || track.stage > Stage.listed) return track && { track, relaxed };
    if ((await catalogue.exists(track)) && (await catalogue.inspect(track))) inspected++;
  }
}

/** `lost`: another worker picked first. `gone`: the track has been deleted. */
type Attempt = Track | "lost" | "gone" | "none";

async function tryToPick(picker: Picker, request: PickRequest): Promise<Attempt> {
  const { catalogue, playLog } = picker;
  const { pool, atMs, ahead, except } = request;
  for (const { size, settlesFor } of ROUNDS) {
    const sample = await catalogue.sample(pool, size);
    const tracks = sample.tracks.filter(({ origin }) => !except?.has(origin));
    const page = await playLog.read(tracks, atMs);
    const rules = pool.rotation ? page.rules : NO_RULES;
    const rotation = { rules, history: History.joined(ahead, page.history) };
    const best = await bestOf(tracks, catalogue, (songs) => bestPlaced(songs, rotation, atMs));
    const whole = sample.tracks.length >= sample.total;
    // When all that the index had is gone, the next round lists the folder itself.
    if (!best && whole && tracks.every((track) => catalogue.isUsable(track))) break;
    if (!best || (best.relaxed > settlesFor && !whole)) continue;
    const [claimed, exists] = await Promise.all([
      page.claim([playOf(best.track, atMs)]),
      catalogue.exists(best.track),
    ]);
    if (!claimed) return "lost";
    return exists ? best.track : "gone";
  }
  return "none";
}

/** A random track of those that best keep the rotation rules; undefined if the pool has none. */
export async function pickTrack(picker: Picker, request: PickRequest): Promise<Track | undefined> {
  for (let lostTurns = 0; ; ) {
    // A worker that loses every turn must still yield something, so in the end it stops claiming.
    const playLog = lostTurns < MAX_LOST_TURNS ? picker.playLog : withoutClaims(picker.playLog);
    const picked = await tryToPick({ ...picker, playLog }, request);
    if (picked === "none") return undefined;
    if (picked === "lost") lostTurns++;
    else if (picked !== "gone") return picked;
  }
}

function withoutClaims(playLog: PlayLog): PlayLog {
  return {
    read: async (...args) => ({ ...(await playLog.read(...args)), claim: async () => true }),
  };
}
