import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { setTimeout as last } from "node:timers/promises";
import { seededRandom, shuffled } from "../../src/shared/random.js";
import { toneFile, waitFor } from "../support/index.js";
import { FAULTS } from "./faults.js";
import { type Evidence, judge, type Ring, type Violation } from "./judge.js";
import { type Rig, startRig } from "./rig.js";

const RING_EVERY_MS = 3000;
const EVENT_SECONDS = 0.6;
const EVENT_PITCHES = Array.from({ length: 45 }, (_, index) => Math.round(500 * 1.052 ** index));
const RESERVE_SIZE = 20;

export interface ChaosOptions {
  seed: number;
  /** No fault is begun after this long. */
  minutes: number;
  /** No more faults than this. */
  count?: number;
  /** Only the faults whose names match. */
  only?: RegExp;
  /** How long a server stays away. @default 60 */
  outageSeconds?: number;
  /** Songs kept ahead. @default 10 */
  minAhead?: number;
  guardOff?: boolean;
  report?(line: string): void;
}

/** One alarm a ring, so that no ring gives way to a later one. Some are hard, and some have little grace. */
async function schedule(
  rig: Rig,
  untilMs: number,
): Promise<Map<number, Omit<Ring, "occurrences">>> {
  const actions = [];
  for (const pitch of EVENT_PITCHES) {
    const paths = [await toneFile({ pitch, seconds: EVENT_SECONDS })];
    actions.push((await rig.api("POST", "/api/v1/actions", { kind: "static", paths })).body.id);
  }
  const rings = new Map();
  const firstMs = Date.now() + 6000;
  for (let index = 0; firstMs + index * RING_EVERY_MS < untilMs; index++) {
    const [atMs, grace, place] = [
      firstMs + index * RING_EVERY_MS,
      index % 7 === 6 ? 4 : 110,
      index % EVENT_PITCHES.length,
    ];
    const alarm = {
      kind: "single",
      timestamp: atMs / 1000,
      grace,
      timing: index % 5 === 4 ? "hard" : "next",
      actions: [actions[place]],
    };
    const { body } = await rig.api("POST", "/api/v1/alarms", alarm);
    rings.set(body.id, {
      atMs,
      graceMs: grace * 1000,
      pitch: EVENT_PITCHES[place],
      lengthMs: EVENT_SECONDS * 1000,
    });
  }
  return rings;
}

async function leftovers(rig: Rig): Promise<string[]> {
  const queued = (await rig.mpd.queue()).map(({ file }) => basename(file));
  const spare = readdirSync(rig.spoolDir).filter(
    (name) => !queued.includes(name) && !/\.(mark|cache)$/.test(name),
  );
  const filler = spare.filter((name) => /-filler-\w+\.flac$/.test(name));
  const { queues } = (await rig.api("GET", "/api/v1/system")).body;
  return [
    ...spare.filter((name) => !filler.includes(name)),
    ...(filler.length > RESERVE_SIZE + 2 ? [`${filler.length} filler files`] : []),
    ...queues
      .filter(({ waiting, active, delayed }) => waiting + active + delayed > 0)
      .map((queue) => JSON.stringify(queue)),
  ];
}

async function gather(
  rig: Rig,
  rings: Awaited<ReturnType<typeof schedule>>,
): Promise<Pick<Evidence, "rings" | "airings" | "segments">> {
  const occurrences = await rig.postgres.query("SELECT * FROM occurrences");
  const airings = await rig.postgres.query("SELECT * FROM airings");
  return {
    rings: [...rings].map(([id, ring]) => ({
      ...ring,
      occurrences: occurrences
        .filter(({ alarm_id }) => alarm_id === id)
        .map(({ state, reason, queued_at }) => ({
          state,
          reason,
          queuedAtMs: queued_at && +queued_at,
        })),
    })),
    airings: airings.map(({ origin, title, started_at, played_seconds }) => ({
      pitch: Number.parseInt(title ?? basename(origin), 10),
      startMs: +started_at,
      seconds: played_seconds,
    })),
    segments: rig.pcm.segments(),
  };
}

export async function runChaos(options: ChaosOptions) {
  const { outageSeconds = 60, count = Number.POSITIVE_INFINITY, report = () => {} } = options;
  const random = seededRandom(options.seed);
  const rig = await startRig(options);
  const rings = await schedule(
    rig,
    Date.now() + options.minutes * 60_000 + outageSeconds * 1000 + 90_000,
  );
  const wanted = FAULTS.filter(({ name }) => options.only?.test(name) ?? true);
  const usable = wanted.filter((fault) => fault.available?.(rig) ?? true);
  const unavailable = wanted.filter((fault) => !usable.includes(fault)).map(({ name }) => name);

  const faults: Evidence["faults"] = [];
  const fromMs = Date.now();
  // Each kind comes once before any comes again.
  for (let deck = []; Date.now() < fromMs + options.minutes * 60_000 && faults.length < count; ) {
    if (deck.length === 0) deck = shuffled(usable, random);
    const fault = deck.pop();
    await last(2500 + random() * 2000);
    const startMs = Date.now();
    report(`${new Date().toISOString().slice(11, 23)}  ${faults.length + 1}. ${fault.name}`);
    await fault.inject(rig, { random, outageMs: outageSeconds * 1000 });
    faults.push({ ...fault, fromMs: startMs, toMs: Date.now() });
  }

  const lastRingMs = Date.now() + 12_000;
  for (const [id, { atMs }] of [...rings].filter(([, ring]) => ring.atMs > lastRingMs)) {
    await waitFor(
      async () => [204, 404].includes((await rig.api("DELETE", `/api/v1/alarms/${id}`)).status),
      `the ring at ${atMs} to be deleted`,
    );
    rings.delete(id);
  }
  const unfinished = () =>
    rig.postgres.query(
      "SELECT FROM occurrences WHERE state IN ('planned', 'preparing', 'ready', 'queued')",
    );
  // What is still open or left over after these waits is for the judge to report.
  await waitFor(async () => (await unfinished()).length === 0, {
    timeoutMs: 150_000,
    everyMs: 500,
  }).catch(() => {});
  const toMs = Date.now();
  let left: string[] = [];
  const isClean = async () => {
    left = await leftovers(rig);
    return left.length === 0 && Date.now() > toMs + 2000;
  };
  await waitFor(isClean, { timeoutMs: 100_000, everyMs: 500 }).catch(() => {});

  const evidence: Evidence = {
    ...(await gather(rig, rings)),
    faults,
    clockSteps: rig.clockSteps,
    span: { fromMs, toMs },
  };
  const crashed = rig.members
    .filter(({ process }) => process.result)
    .map(({ role }) => `a ${role} exited by itself`);
  const violations: Violation[] = [
    ...judge(evidence),
    ...[...left, ...crashed].map((detail) => ({ rule: "leftover" as const, detail })),
  ];
  const logs = rig.processes
    .flatMap((one) =>
      one.stderr.split("\n").map((line) => `${/T([\d:.]+)Z/.exec(line)?.[1]} ${one.pid} ${line}`),
    )
    .sort();
  return { evidence, violations, unavailable, logs };
}
