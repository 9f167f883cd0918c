// A station that plays filler, and short ways to schedule on it and see what came of that.
import { expect } from "vitest";
import type { TestPlayer } from "./mpd.js";
import { type StationOptions, startStation, type TestStation } from "./station.js";
import { toneFile, toneFolder } from "./tone.js";
import { waitFor } from "./wait-for.js";

export const FILLER = [300, 340, 380, 420];
export const FINAL = ["aired", "filtered", "missed", "failed", "cancelled"];

type Station = Pick<TestStation, "api" | "logs" | "pcm">;

/** Returns once the filler is heard. Its songs last `seconds` each. */
export async function stationOnAir<Player extends TestPlayer>(
  options: StationOptions<Player> & { seconds?: number } = {},
) {
  const music = await toneFolder(FILLER, { seconds: options.seconds ?? 2 });
  const settings = {
    CONTINOUS_AUDIOSPEC: { kind: "randomdir", paths: [music] },
    MIN_PLAYLIST_LENGTH: (options.seconds ?? 2) < 10 ? 10 : 3,
    ...options.settings,
  };
  const station = await startStation({ ...options, settings });
  await station.pcm.waitForSound().catch((error) => {
    throw new Error(`${error.message}\n${station.logs()}`);
  });
  return Object.assign(station, { music });
}

/** A `static` action of tones, each given as its pitch or as `[pitch, seconds]`. */
export async function tones(...wanted: (number | [number, number])[]) {
  const files = wanted.map((one) =>
    Array.isArray(one) ? { pitch: one[0], seconds: one[1] } : { pitch: one, seconds: 0.6 },
  );
  return { kind: "static", paths: await Promise.all(files.map(toneFile)) };
}

export async function addEvent(
  station: Station,
  alarm: object,
  ...actions: object[]
): Promise<number> {
  const reply = await station.api("POST", "/api/v1/events", { alarm, actions });
  expect(reply.status, JSON.stringify(reply.body)).toBe(201);
  return reply.body.id;
}

/** A `single` alarm at `atMs`. */
export function once(atMs: number, fields: object = {}) {
  return { kind: "single", timestamp: atMs / 1000, ...fields };
}

export async function occurrencesOf(station: Station, alarmId: number) {
  return (await station.api("GET", `/api/v1/occurrences?alarm_id=${alarmId}&limit=1000`)).body
    .items;
}

/** Waits until the alarm's first occurrence is in one of `states`. */
export function occurrenceIn(
  station: Station,
  alarmId: number,
  states: string | string[] = FINAL,
  timeoutMs = 30_000,
) {
  const first = async () => (await occurrencesOf(station, alarmId))[0];
  return waitFor(
    async () => {
      const occurrence = await first();
      return [states].flat().includes(occurrence?.state) && occurrence;
    },
    {
      what: `alarm ${alarmId} to be ${states}`,
      timeoutMs,
      everyMs: 100,
      explain: async () =>
        `${JSON.stringify(await first())}\n${station.logs()}\n${station.pcm.describe()}`,
    },
  );
}

/** The pitches heard that are not filler, in order. */
export function eventsHeard({ pcm }: Pick<Station, "pcm">): number[] {
  return pcm.pitches().filter((pitch) => !FILLER.includes(pitch));
}

/** Waits until filler is heard that began after `afterMs`. */
export function fillerAfter({ pcm, logs }: Station, afterMs: number) {
  return waitFor(
    () =>
      pcm
        .segments()
        .find(({ pitch, startMs }) => FILLER.includes(Number(pitch)) && startMs >= afterMs),
    {
      what: "filler",
      timeoutMs: 30_000,
      everyMs: 100,
      explain: () => `${logs()}\n${pcm.describe()}`,
    },
  );
}

export async function openAlerts(station: Station) {
  return (await station.api("GET", "/api/v1/alerts?state=raised")).body.items;
}
