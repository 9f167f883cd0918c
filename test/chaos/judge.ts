// Judges a run by what was heard and what was stored. It knows nothing of how Rigira works.
import type { Segment } from "../support/index.js";
import type { Fault, Target } from "./faults.js";

/** How long after a fault the station may take to recover. */
const RECOVERY_MS = 10_000;
const SOUND_BACK_MS = 2000;
/** Shorter silences are the ends of fades, and MPD's own pauses between songs. */
const GAP_MS = 300;
/** Less than this of a song is a blip, such as MPD makes when it restores its state. */
const BLIP_MS = 200;
const ONSET_MS = 15;

export interface Ring {
  atMs: number;
  graceMs: number;
  pitch: number;
  lengthMs: number;
  occurrences: { state: string; reason: string | null; queuedAtMs: number | null }[];
}

export interface Evidence {
  rings: Ring[];
  segments: Segment[];
  airings: { pitch: number; startMs: number; seconds: number | null }[];
  faults: (Pick<Fault, "name" | "targets" | "silences"> & { fromMs: number; toMs: number })[];
  clockSteps: { atMs: number; offsetMs: number }[];
  span: { fromMs: number; toMs: number };
}

export interface Violation {
  rule: "twice" | "early" | "vanished" | "untrue" | "missed" | "gap" | "unlogged" | "leftover";
  detail: string;
}

/** What must have gone wrong for each reason to be true. */
const BLAME: [RegExp, Target[]][] = [
  [/took it out of MPD's queue|skipped in MPD/, ["operator"]],
  [/PostgreSQL was out of reach/, ["postgres", "player"]],
  [/connect to MPD|MPD closed|MPD restarted/, ["mpd"]],
  [/no player|reached the player too late/, ["player", "postgres", "clock"]],
  [/no scheduler/, ["scheduler", "postgres", "clock"]],
  [/audio was not ready/, ["worker", "redis", "postgres", "spool", "scheduler", "clock"]],
  [/skipped it just as it began/, ["spool", "operator"]],
  [/MPD could not play it|MPD refused it|disk is full/, ["spool"]],
];

const time = (ms: number) => new Date(ms).toISOString().slice(11, 23);
const lengthOf = ({ startMs, endMs }: Segment) => endMs - startMs;

/** The latest time that the station's clock has shown by a real instant. */
function latestShown({ clockSteps }: Evidence, realMs: number): number {
  const past = clockSteps.filter(({ atMs }) => atMs <= realMs);
  return Math.max(
    ...past.map(({ offsetMs }, index) => (past[index + 1]?.atMs ?? realMs) + offsetMs),
  );
}

/** Pitches come round again, so a sound belongs to the last ring of its pitch that is not far ahead. */
function soundsOf(ring: Ring, evidence: Evidence): Segment[] {
  const owner = (segment: Segment) =>
    evidence.rings.findLast(
      ({ pitch, atMs }) => pitch === segment.pitch && atMs < segment.startMs + 15_000,
    );
  return evidence.segments.filter(
    (segment) => segment.pitch === ring.pitch && owner(segment) === ring,
  );
}

function judgeEnding(ring: Ring, { faults }: Evidence): Violation | undefined {
  const { state, reason, queuedAtMs } = ring.occurrences[0];
  const detail = `the ring at ${time(ring.atMs)} is ${state}: ${reason}`;
  const deadlineMs = ring.atMs + ring.graceMs;
  const near = faults.filter(
    ({ fromMs, toMs }) =>
      fromMs < (queuedAtMs ? queuedAtMs + 30_000 : deadlineMs + 1000) &&
      toMs + RECOVERY_MS > ring.atMs,
  );
  const blamed = BLAME.find(([pattern]) => pattern.test(reason ?? ""))?.[1] ?? [];
  if (!near.some(({ targets }) => targets.some((target) => blamed.includes(target))))
    return { rule: "untrue", detail };
  const outlasted = near.some(
    ({ fromMs, toMs }) => fromMs < ring.atMs + RECOVERY_MS && toMs + RECOVERY_MS > deadlineMs,
  );
  const gaveUp = state === "missed" || /disk is full/.test(reason ?? "");
  return gaveUp && !outlasted ? { rule: "missed", detail } : undefined;
}

function judgeRing(ring: Ring, evidence: Evidence): Violation | undefined {
  const name = `the ring at ${time(ring.atMs)} (${ring.pitch} Hz)`;
  const sounds = soundsOf(ring, evidence);
  const heardMs = sounds.reduce((sum, sound) => sum + lengthOf(sound), 0);
  const [occurrence] = ring.occurrences;
  const heard = `was heard for ${Math.round(heardMs)} ms, from ${sounds.map(({ startMs }) => time(startMs)).join(" and ")}`;
  if (heardMs > ring.lengthMs * 1.6 || ring.occurrences.length > 1)
    return { rule: "twice", detail: `${name} ${heard}` };
  if (sounds.some(({ startMs }) => latestShown(evidence, startMs) < ring.atMs - ONSET_MS))
    return { rule: "early", detail: `${name} ${heard}` };
  if (!["aired", "missed", "failed", "cancelled"].includes(occurrence?.state))
    return { rule: "vanished", detail: `${name} is ${occurrence?.state}` };
  if (occurrence.state === "aired")
    return heardMs > 0
      ? undefined
      : { rule: "untrue", detail: `${name} is aired, but was not heard` };
  if (heardMs > BLIP_MS)
    return {
      rule: "untrue",
      detail: `${name} is ${occurrence.state} (${occurrence.reason}), but ${heard}`,
    };
  return judgeEnding(ring, evidence);
}

function judgeSound(
  segment: Segment,
  { faults, airings, clockSteps }: Evidence,
): Violation | undefined {
  const { startMs, endMs, pitch } = segment;
  const detail = `${Math.round(lengthOf(segment))} ms of ${pitch} from ${time(startMs)}`;
  if (pitch === "silence") {
    const excused = faults.some(
      ({ silences, fromMs, toMs }) =>
        silences && startMs > fromMs - GAP_MS && endMs < toMs + SOUND_BACK_MS,
    );
    return lengthOf(segment) > GAP_MS && !excused ? { rule: "gap", detail } : undefined;
  }
  if (typeof pitch !== "number" || lengthOf(segment) < 2 * BLIP_MS) return undefined;
  const offsetsMs = clockSteps
    .filter((_, index) => (clockSteps[index + 1]?.atMs ?? endMs) >= startMs - 15_000)
    .map(({ offsetMs }) => offsetMs);
  const logged = airings.some(
    (airing) =>
      airing.pitch === pitch &&
      offsetsMs.some(
        (offsetMs) =>
          airing.startMs - offsetMs < endMs + 1000 &&
          airing.startMs - offsetMs + (airing.seconds ?? 2) * 1000 > startMs - 1000,
      ),
  );
  return logged ? undefined : { rule: "unlogged", detail };
}

export function judge(evidence: Evidence): Violation[] {
  const { fromMs, toMs } = evidence.span;
  return [
    ...evidence.rings.map((ring) => judgeRing(ring, evidence)),
    ...evidence.segments
      .filter(({ startMs }) => startMs > fromMs && startMs < toMs)
      .map((segment) => judgeSound(segment, evidence)),
  ].filter((violation) => violation !== undefined);
}
