// How late an event enters MPD's queue, and its sound: with a bare timer, idle, and under load.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { MpdConnection } from "../src/shared/mpd/connection.js";
import { firstValue } from "../src/shared/mpd/replies.js";
import {
  cleanUp,
  onCleanUp,
  startMpd,
  startStation,
  type TestMpd,
  tempDir,
  toneFile,
  waitFor,
} from "../test/support/index.js";
import { type Figure, median, percentile } from "./figure.js";
import { importRecords, preciseNow, weeklyAlarms } from "./measure.js";
import { memoryMb } from "./process-stats.js";

const RINGS = 200;
/** Not a multiple of MPD's period of output, so that rings meet it in every phase. */
const SPACING_MS = 607;
const EVENT = { pitch: 1000, seconds: 0.25 };
const MUSIC = { pitch: 300, seconds: 200 };
const SONGS_TO_ANALYSE = 500;
/** How exactly the decoder of the PCM places an onset. */
const ONSET_MS = 2;

interface Lateness {
  queueMs: number[];
  pcmMs: number[];
}

/** Notes when each song with this length appears in the queue, on a socket that does nothing else. */
function watchQueue(mpd: TestMpd): number[] {
  const seen = new Set<string>();
  const times: number[] = [];
  const socket = connect(mpd.socket).setEncoding("utf8");
  onCleanUp(() => socket.destroy());
  let [reply, changedAtMs] = ["", 0];
  socket.on("data", (data) => {
    reply += data;
    if (!/(^|\n)OK( MPD .*)?\n$/.test(reply)) return;
    const changed = reply.startsWith("changed:");
    if (changed) changedAtMs = preciseNow();
    for (const [, id = ""] of reply.matchAll(/duration: 0\.250\nPos: \d+\nId: (\d+)/g)) {
      if (!seen.has(id)) times.push(changedAtMs);
      seen.add(id);
    }
    reply = "";
    socket.write(changed ? "playlistinfo\n" : "idle playlist\n");
  });
  return times;
}

async function latenessOf(mpd: TestMpd, ringsMs: number[], queuedMs: number[]): Promise<Lateness> {
  await delay((ringsMs.at(-1) ?? 0) + 1000 - Date.now());
  const heardMs = mpd.pcm.heard(EVENT.pitch).map(({ startMs }) => startMs);
  // A ring with nothing near it counts as infinitely late.
  const late = (times: number[]): number[] =>
    ringsMs.map(
      (ringMs) =>
        (times.find((atMs) => atMs > ringMs - SPACING_MS / 4) ?? Number.POSITIVE_INFINITY) - ringMs,
    );
  return { queueMs: late(queuedMs), pcmMs: late(heardMs) };
}

function ringsFrom(firstMs: number): number[] {
  return Array.from({ length: RINGS }, (_, index) => firstMs + index * SPACING_MS);
}

async function withBareTimer(): Promise<Lateness> {
  const [mpd, event, music] = await Promise.all([startMpd(), toneFile(EVENT), toneFile(MUSIC)]);
  const connection = await MpdConnection.open({ path: mpd.socket });
  await connection.sendAll([["addid", music], ["play"]]);
  const queuedMs = watchQueue(mpd);
  const ringsMs = ringsFrom(Date.now() + 2000);
  for (const ringMs of ringsMs) {
    while (Date.now() < ringMs) await delay(ringMs - Date.now());
    const id = firstValue(await connection.send("addid", event, 0), "Id") ?? "";
    await connection.send("playid", id);
    await delay(SPACING_MS * 0.7);
    await connection.send("deleteid", id);
  }
  connection.close();
  return latenessOf(mpd, ringsMs, queuedMs);
}

async function startLoad(...args: string[]): Promise<string> {
  const load = spawn(process.execPath, [new URL("load.js", import.meta.url).pathname, ...args], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  onCleanUp(() => load.kill("SIGKILL"));
  return String((await once(load.stdout, "data"))[0]).trim();
}

/** A file is measured once for its content, so each gets a title of its own. */
async function distinctSongs(count: number): Promise<string> {
  const music = tempDir();
  const song = readFileSync(await toneFile({ ...MUSIC, tags: { title: "song 0000" } }));
  const numberAt = song.indexOf("song 0000") + "song ".length;
  for (let index = 0; index < count; index++) {
    song.write(String(index).padStart(4, "0"), numberAt);
    writeFileSync(join(music, `${index}.flac`), song);
  }
  return music;
}

async function withStation(loaded: boolean): Promise<Lateness & { pssMb: number }> {
  const music = await distinctSongs(loaded ? SONGS_TO_ANALYSE : 20);
  const analysis = loaded ? { LOUDNESS_TARGET: -18, TRIM_SILENCE: true } : {};
  const settings = {
    CONTINOUS_AUDIOSPEC: { kind: "randomdir", paths: [music] },
    FADE_SECS: 0,
    ...analysis,
  };
  const station = await startStation({ settings, roles: [] });
  const actions = [
    { kind: "static", paths: [await toneFile(EVENT)] },
    { kind: "static", paths: [await toneFile({ pitch: 2000, seconds: 0.1 })] },
  ];
  await importRecords(station, { actions, alarms: weeklyAlarms(loaded ? 10_000 : 0, [2]) });
  const { pid } = station.spawn("start");
  await station.ready();
  await station.pcm.waitForSound();

  const ringsMs = ringsFrom(Date.now() + 20_000);
  for (const ringMs of ringsMs) {
    await station.api("POST", "/api/v1/alarms", {
      kind: "single",
      timestamp: ringMs / 1000,
      timing: "hard",
      priority: 1,
      actions: [1],
    });
  }
  if (loaded) {
    for (let index = 0; index < 8; index++) {
      const urls = [`http://127.0.0.1:${await startLoad("origin")}/show.wav`];
      const alarm = { kind: "single", timestamp: Date.now() / 1000 + 590 };
      await station.api("POST", "/api/v1/events", { alarm, actions: [{ kind: "http", urls }] });
    }
    const downloads = async (): Promise<number> =>
      (await station.api("GET", "/api/v1/system")).body.queues[1].active;
    await waitFor(async () => (await downloads()) === 8, "8 downloads");
    await startLoad("api", station.url);
  }
  const measured = async (): Promise<number> =>
    (await station.database.query("SELECT FROM measurements")).length;
  const before = await measured();
  const lateness = await latenessOf(station.mpd, ringsMs, watchQueue(station.mpd));
  const pssMb = memoryMb(pid, "Pss");
  const after = await measured();
  if (loaded && (after < before + 10 || after >= SONGS_TO_ANALYSE))
    throw new Error(`the analysis did not run throughout: ${before} files, then ${after}`);
  return { ...lateness, pssMb };
}

function compared(
  name: string,
  values: number[],
  beside: string,
  baseline: number[],
  allowedMs: number,
  earlyMs: number,
): Figure[] {
  const figure = (
    what: string,
    of: (times: number[]) => number,
  ): Omit<Figure, "target" | "met"> => ({
    name: `${name}, ${what}`,
    value: of(values),
    unit: "ms",
    baseline: { name: beside, value: of(baseline) },
  });
  const p99 = (times: number[]): number => percentile(times, 99);
  return [
    {
      ...figure("earliest", (times) => Math.min(...times)),
      target: "never early",
      met: Math.min(...values) >= -earlyMs,
    },
    { ...figure("median", median), target: "", met: true },
    {
      ...figure("p99", p99),
      target: `within ${allowedMs} ms`,
      met: p99(values) <= p99(baseline) + allowedMs,
    },
  ];
}

export async function benchTiming(): Promise<Figure[]> {
  const bare = await withBareTimer().finally(cleanUp);
  const idle = await withStation(false).finally(cleanUp);
  const loaded = await withStation(true);
  return [
    ...compared("Ring to MPD's queue", idle.queueMs, "bare timer and addid", bare.queueMs, 10, 0),
    ...compared("Ring to PCM", idle.pcmMs, "bare timer and playid", bare.pcmMs, 10, ONSET_MS),
    ...compared("Under load, ring to MPD's queue", loaded.queueMs, "idle", idle.queueMs, 25, 0),
    ...compared("Under load, ring to PCM", loaded.pcmMs, "idle", idle.pcmMs, 25, ONSET_MS),
    {
      name: "Memory at the end of the load, PSS",
      value: loaded.pssMb,
      unit: "MB",
      baseline: { name: "idle", value: idle.pssMb },
      target: "under 180 MB",
      met: loaded.pssMb < 180,
    },
  ];
}
