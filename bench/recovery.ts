// How long the station takes to get over a fault.
import { setTimeout as delay } from "node:timers/promises";
import { type CliProcess, cleanUp, waitFor } from "../test/support/index.js";
import { LIVE, liveSource } from "../test/support/live-source.js";
import { addEvent, fillerAfter, once, stationOnAir } from "../test/support/on-air.js";
import { file, inTurn, NEVER, startOrigin, toneBytes } from "../test/support/origin-server.js";
import type { Figure } from "./figure.js";

const TRIES = 5;

function slowest(name: string, timesMs: number[], limitMs: number): Figure {
  const value = Math.max(...timesMs);
  return {
    name: `${name}, slowest of ${timesMs.length}`,
    value,
    unit: "ms",
    target: `under ${limitMs / 1000} s`,
    met: value < limitMs,
  };
}

async function takeovers(): Promise<Figure[]> {
  const station = await stationOnAir({
    seconds: 200,
    roles: ["scheduler", "worker", "web", "player"],
  });
  let active = station.processes[3] as CliProcess;
  const figures: Figure[] = [];
  for (const [signal, limitMs] of [
    ["SIGKILL", 5000],
    ["SIGTERM", 1000],
  ] as const) {
    const timesMs: number[] = [];
    for (let run = 0; run < TRIES; run++) {
      const standby = station.spawn("player");
      await standby.waitForOutput(/listening/);
      await delay(1000 + run * 200);
      const fromMs = Date.now();
      active.signal(signal);
      await standby.waitForOutput(/connected to MPD/);
      timesMs.push(Date.now() - fromMs);
      active = standby;
    }
    figures.push(slowest(`A standby player takes over after ${signal}`, timesMs, limitMs));
  }
  return figures;
}

async function silences(): Promise<Figure[]> {
  const { mpd, pcm } = await stationOnAir({ seconds: 200 });
  const faults: Record<string, () => Promise<unknown>> = {
    "an operator's stop": () => mpd.command("stop"),
    "an operator's clear": () => mpd.command("clear"),
    "MPD's return with an empty queue": () => mpd.kill().then(() => mpd.start()),
  };
  const figures: Figure[] = [];
  for (const [name, fault] of Object.entries(faults)) {
    const timesMs: number[] = [];
    for (let run = 0; run < TRIES; run++) {
      await fault();
      const fromMs = Date.now();
      await delay(3000);
      timesMs.push(pcm.longestGapMs({ fromMs }));
    }
    figures.push(slowest(`Silence after ${name}`, timesMs, 2000));
  }
  return figures;
}

/** The source sends a burst on each new connection, and then nothing. */
async function stalls(): Promise<Figure> {
  const [source, station] = await Promise.all([liveSource(), stationOnAir({ seconds: 200 })]);
  source.sends = false;
  const relay = { kind: "stream", url: source.url, duration: 600 };
  await addEvent(station, once(Date.now() + 2000, { timing: "hard" }), relay);
  const timesMs: number[] = [];
  for (let fromMs = 0; timesMs.length < TRIES; ) {
    const { startMs } = await station.pcm.waitForPitch(LIVE, { fromMs });
    fromMs = (await fillerAfter(station, startMs)).startMs;
    timesMs.push(station.pcm.longestGapMs({ fromMs: startMs, toMs: fromMs }));
  }
  return slowest("Silence after MPD stalls in a song", timesMs, 2000);
}

async function silentUrl(): Promise<Figure> {
  const { mpd, pcm } = await stationOnAir({ seconds: 200 });
  const origin = await startOrigin({ "/silent": () => {} });
  const timesMs: number[] = [];
  while (timesMs.length < TRIES) {
    const fromMs = Date.now();
    await mpd.command("addid", origin.url("/silent"), "+0");
    await mpd.command("seekcur", 199);
    await delay(8000);
    timesMs.push(pcm.longestGapMs({ fromMs }));
  }
  return slowest("Silence when the next song is a URL that never answers", timesMs, 2000);
}

async function killedWorker(): Promise<Figure> {
  const station = await stationOnAir({
    seconds: 200,
    roles: ["scheduler", "player", "web", "worker"],
  });
  let busy = station.processes[3] as CliProcess;
  const timesMs: number[] = [];
  for (let run = 0; run < TRIES; run++) {
    const audio = await toneBytes(1000);
    const origin = await startOrigin({
      "/show": inTurn(file(audio, { holdUntil: NEVER }), file(audio)),
    });
    await addEvent(station, once(Date.now() + 1000), { kind: "http", urls: [origin.url("/show")] });
    await waitFor(() => origin.requests().length === 1);
    const other = station.spawn("worker");
    await other.waitForOutput(/listening/);
    await busy.kill();
    const fromMs = Date.now();
    await waitFor(() => origin.requests().length === 2, { timeoutMs: 60_000 });
    timesMs.push(Date.now() - fromMs);
    await waitFor(
      async () => (await station.api("GET", "/api/v1/system")).body.queues[1].active === 0,
    );
    busy = other;
  }
  return slowest("Another worker takes up a killed one's download", timesMs, 10_000);
}

export async function benchRecovery(): Promise<Figure[]> {
  return [
    ...(await takeovers().finally(cleanUp)),
    ...(await silences().finally(cleanUp)),
    await stalls().finally(cleanUp),
    await silentUrl().finally(cleanUp),
    await killedWorker(),
  ];
}
