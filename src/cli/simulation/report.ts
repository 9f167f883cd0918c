import { LANDING_TOLERANCE_MS } from "../../shared/queues/jobs.js";
import { joinReasons, nameOf } from "../../shared/schedule/occurrences.js";
import type { Simulation } from "../../shared/station/reports.js";
import { formatDuration } from "../../shared/timegen/duration.js";
import type { Zone } from "../../shared/timegen/zone.js";
import type { RingResult, SimulatedStation } from "./simulated-station.js";
import type { Played } from "./virtual-mpd.js";

/** An event that waits for the current song is expected to be somewhat late. */
const LATE_SECONDS = { hard: 1, wait: 1, next: 300 };

type Row = Simulation["timeline"][number];
type Warning = Omit<Simulation["warnings"][number], "at"> & { atMs: number };

function playedRow({ entry, startMs, seconds, cutSeconds }: Played, zone: Zone): Row {
  const { item, event, filler } = entry;
  return {
    start: zone.iso(startMs),
    seconds,
    guessed: item.durationSeconds === undefined,
    cut_seconds: cutSeconds,
    source: event ? "event" : filler?.role === "emergency" ? "emergency" : "filler",
    label: event ? nameOf(event) : (filler?.sourceName ?? null),
    alarm_id: event?.alarmId ?? null,
    origin: item.origin,
    title: item.title ?? null,
    artist: item.artist ?? null,
  };
}

function ringWarnings({ ring, event, dropped }: RingResult): Warning[] {
  const about = { atMs: ring.atMs, alarm_id: ring.alarmId };
  const name = nameOf(event);
  const problems = dropped?.state === "failed" ? [dropped.reason] : event.problems;
  const warnings = problems.map(
    (problem): Warning => ({ ...about, kind: "missing", message: `${name}: ${problem}` }),
  );
  if (dropped?.state === "filtered")
    warnings.push({ ...about, kind: "filtered", message: `${name}: ${dropped.reason}` });
  const { timing, max_wait } = event.rules;
  const lateSeconds = ((event.airedAtMs ?? ring.atMs) - ring.atMs) / 1000;
  if (lateSeconds > LATE_SECONDS[timing] + (timing === "wait" ? max_wait : 0)) {
    warnings.push({
      ...about,
      kind: "late",
      message: `${name} would be ${formatDuration(lateSeconds)} late`,
    });
  }
  return warnings;
}

function timelineOf(
  played: Played[],
  [fromMs, toMs]: [number, number],
  zone: Zone,
  warnings: Warning[],
): Row[] {
  const rows: Row[] = [];
  let atMs = fromMs;
  const silenceUntil = (untilMs: number): void => {
    const seconds = (untilMs - atMs) / 1000;
    if (seconds < 0.001) return;
    const nothing = { label: null, alarm_id: null, origin: null, title: null, artist: null };
    rows.push({
      start: zone.iso(atMs),
      seconds,
      guessed: false,
      cut_seconds: 0,
      source: "silence",
      ...nothing,
    });
    warnings.push({
      atMs,
      kind: "silence",
      alarm_id: null,
      message: `nothing would play for ${formatDuration(seconds)}`,
    });
  };
  for (const song of played) {
    silenceUntil(song.startMs);
    const row = playedRow(song, zone);
    rows.push(row);
    atMs = song.startMs + song.seconds * 1000;
    if (song.cutSeconds * 1000 <= LANDING_TOLERANCE_MS) continue;
    const name = song.entry.event ? row.label : (row.title ?? row.origin);
    const message = `${name} would be cut with ${row.guessed ? "perhaps " : ""}${formatDuration(song.cutSeconds)} left`;
    warnings.push({ atMs, kind: "cut", alarm_id: row.alarm_id, message });
  }
  silenceUntil(toMs);
  return rows;
}

export function reportOf(
  station: SimulatedStation,
  span: [number, number],
  zone: Zone,
): Simulation {
  const warnings = station.results.flatMap(ringWarnings);
  for (const [problem, atMs] of station.fillerProblems) {
    warnings.push({ atMs, kind: "missing", alarm_id: null, message: `the filler: ${problem}` });
  }
  const timeline = timelineOf(station.mpd.played, span, zone, warnings);
  const told = new Set<string>();
  return {
    from: zone.iso(span[0]),
    to: zone.iso(span[1]),
    timeline,
    occurrences: station.results.map(({ ring, event, dropped }) => {
      const { airedAtMs } = event;
      return {
        alarm_id: ring.alarmId,
        nick: event.nick,
        at: zone.iso(ring.atMs),
        state: dropped?.state ?? (airedAtMs === undefined ? "queued" : "aired"),
        reason: dropped?.reason ?? joinReasons(event.problems),
        aired_at: airedAtMs === undefined ? null : zone.iso(airedAtMs),
        late_seconds: airedAtMs === undefined ? null : (airedAtMs - ring.atMs) / 1000,
      };
    }),
    warnings: warnings
      .sort((a, b) => a.atMs - b.atMs)
      // A file that is missing at one ring is missing at all of them.
      .filter(
        ({ kind, message }) => kind !== "missing" || (!told.has(message) && told.add(message)),
      )
      .map(({ atMs, ...warning }) => ({ at: zone.iso(atMs), ...warning })),
  };
}
