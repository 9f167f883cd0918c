import { z } from "zod";
import { GUESSED_DURATION_SECONDS } from "../../../shared/items/item.js";
import type { AudioContext } from "../../../shared/kinds/audio-context.js";
import type { Pool } from "../../../shared/kinds/kinds.js";
import { rulesInForce } from "../../../shared/programme/rotation-rules.js";
import { Catalogue } from "../library/catalogue.js";
import { sourceOf } from "../library/track.js";
import { History, playOf, playsBefore, type SongNames } from "./history.js";
import { pickTrack } from "./pick-track.js";
import { memoryPlayLog, type PlayLog } from "./play-log.js";
import { storedPlayLog } from "./stored-play-log.js";

/** With this many failures in a row, the fault is more likely the station's than the files'. */
export const MAX_FAILED_PICKS = 25;
/** This near the ring, a folder that has no index yet is not listed to its end. */
const PRESSED_WITHIN_MS = 2000;

export const rotationField = z.boolean().default(true).describe("Whether the rotation rules apply");

function playLogOf(context: AudioContext): PlayLog {
  const { db, settings, occurrenceId, random } = context;
  if (!db) return memoryPlayLog(rulesInForce(settings, {}), new History());
  // Each round of one action draws the same first number, and no other action does.
  return storedPlayLog({ ...context, db, holder: `${occurrenceId ?? "request"} ${random()}` });
}

/** Adds `howmany` distinct tracks, or all that the pool has. A bad one is replaced by another. */
export async function addPicks(
  pool: Pool,
  howmany: number,
  context: AudioContext,
  except: readonly SongNames[] = [],
): Promise<void> {
  const { purpose, clock, airsAtMs } = context;
  const isPressed = (): boolean => purpose === "air" && clock.now() > airsAtMs - PRESSED_WITHIN_MS;
  const picker = {
    playLog: playLogOf(context),
    catalogue: new Catalogue({ ...context, isPressed }),
  };
  const ahead = new History(playsBefore(context.ahead, context.airsAtMs));
  const taken = new Set(except.map(({ origin }) => origin));
  const wanted = taken.size + howmany;
  let atMs = context.airsAtMs;
  for (let failures = 0; taken.size < wanted && failures < MAX_FAILED_PICKS; ) {
    const track = await pickTrack(picker, { pool, atMs, ahead, except: taken });
    if (!track) return;
    if (await context.add(sourceOf(track))) {
      taken.add(track.origin);
      ahead.add(playOf(track, atMs));
      atMs += (track.durationSeconds ?? GUESSED_DURATION_SECONDS) * 1000;
      failures = 0;
    } else {
      await picker.catalogue.reject(track);
      failures++;
    }
  }
}
