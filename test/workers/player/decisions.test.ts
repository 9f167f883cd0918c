import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rulesFields } from "../../../src/shared/kinds/timespec.js";
import { admit } from "../../../src/workers/player/decisions/admission.js";
import { needsFade, plannedCut } from "../../../src/workers/player/decisions/cuts.js";
import { fillerNeed } from "../../../src/workers/player/decisions/filler-need.js";
import { follow, withTrueElapsed } from "../../../src/workers/player/decisions/follow.js";
import { nextToEnter, positionFor } from "../../../src/workers/player/decisions/placement.js";
import { settle } from "../../../src/workers/player/decisions/settle.js";
import {
  remedyFor,
  songsToRemove,
  stallLimitMs,
} from "../../../src/workers/player/decisions/upkeep.js";
import { newEntry } from "../../../src/workers/player/entry.js";
import { maxwait } from "../../../src/workers/player/filters/maxwait.js";
import { percentwait } from "../../../src/workers/player/filters/percentwait.js";
import { viewOf } from "../../../src/workers/player/view.js";

const NOW = 1_000_000;
let lastId = 0;

const item = (seconds) => ({
  type: "uri",
  location: `song ${++lastId}`,
  origin: "x",
  durationSeconds: seconds,
});
const filler = (seconds = 100, more = {}) =>
  newEntry({
    item: item(seconds),
    source: "filler",
    phase: "queued",
    filler: { sourceKey: "a" },
    ...more,
  });
function event({
  ringAtMs = NOW,
  seconds = 10,
  phase = "queued",
  cutAtMs = undefined,
  gate = "sent",
  ...rules
} = {}) {
  const live = {
    occurrenceId: ++lastId,
    alarmId: lastId,
    nick: null,
    ringAtMs,
    cutAtMs,
    gate,
    rules: rulesFields.parse(rules),
  };
  return newEntry({
    item: item(seconds),
    source: "event",
    phase,
    event: { ...live, witness: { queueVersion: 1, songIds: [100, 101] } },
  });
}

/** A queue of entries, with `undefined` for an operator's song. Ids count from 100. */
function view(entries, { at = 0, ...status } = {}) {
  const songs = entries.map((entry, position) => {
    const song = {
      id: 100 + position,
      uri: entry?.item.location ?? "own",
      position,
      durationSeconds: entry?.item.durationSeconds ?? 5,
      rangeStartSeconds: 0,
    };
    if (entry) entry.song = { id: song.id, uri: song.uri };
    return song;
  });
  const all = {
    state: "play",
    songId: songs[at]?.id,
    elapsedSeconds: 1,
    crossfadeSeconds: 0,
    queueVersion: 2,
    ...status,
  };
  return viewOf(NOW, all, songs, entries.filter(Boolean));
}

describe("placement", () => {
  test("whatever the order in which events come, they wait by priority and then by ring", () => {
    const rings = fc.uniqueArray(fc.record({ priority: fc.nat(2), ringAtMs: fc.nat(99) }), {
      selector: ({ ringAtMs }) => ringAtMs,
    });
    const property = fc.property(rings, (given) => {
      const queue = [filler(), undefined, filler()];
      for (const entry of given.map(event)) queue.splice(positionFor(entry, view(queue)), 0, entry);
      const order = queue
        .slice(1, -2)
        .map((entry) => ({ priority: entry.event.rules.priority, ringAtMs: entry.event.ringAtMs }));
      expect(order).toEqual(
        given
          .map((one) => ({ ...one }))
          .sort((a, b) => b.priority - a.priority || a.ringAtMs - b.ringAtMs),
      );
    });
    fc.assert(property, { seed: 4 });
  });

  test("only a higher priority, or a cut, comes between the parts of an event on air", () => {
    const first = event({ ringAtMs: 5, phase: "playing" });
    const queue = view([first, newEntry({ ...first, phase: "queued", position: 1 }), filler()]);
    expect(positionFor(event({ ringAtMs: 1 }), queue)).toBe(2);
    expect(positionFor(event({ priority: 1 }), queue)).toBe(1);
    expect(positionFor(event({ cutAtMs: NOW }), queue)).toBe(1);
  });

  test.each([
    ["waits while the song ends", 99.95, {}, false],
    ["enters before that", 99.9, {}, true],
    ["does not wait for a song that outlasts its stated length", 100.2, {}, true],
    ["does not wait if it cuts in", 99.95, { cutAtMs: NOW }, true],
  ])("an event %s", (_, elapsedSeconds, fields, enters) => {
    const entry = event({ phase: "intended", gate: "cleared", ...fields });
    const queue = view([filler(100), filler()], { elapsedSeconds });
    expect(nextToEnter([entry], queue)).toBe(enters ? entry : undefined);
  });

  test("an event that an operator moved down the queue holds nothing up", () => {
    expect(positionFor(event(), view([filler(), filler(), event({ ringAtMs: 1 })]))).toBe(1);
  });
});

describe("cuts", () => {
  const hard = (more = {}) =>
    event({ ringAtMs: NOW + 2000, cutAtMs: NOW + 2000, phase: "intended", gate: "armed", ...more });

  test("a hard event plans its cut once its intent is stored, unless MPD is paused or it is outranked", () => {
    expect(plannedCut(view([filler()]), [hard()]).atMs).toBe(NOW + 2000);
    expect(plannedCut(view([filler()]), [hard({ gate: "storing" })])).toBeUndefined();
    expect(plannedCut(view([filler()], { state: "pause" }), [hard()])).toBeUndefined();
    expect(plannedCut(view([event({ priority: 1 })]), [hard()])).toBeUndefined();
  });

  test("of two overdue hard events, the later ring does not cut the one that has just begun", () => {
    const [first, second] = [NOW - 9000, NOW - 5000].map((ringAtMs) =>
      event({ ringAtMs, cutAtMs: ringAtMs, timing: "hard" }),
    );
    first.event.airedAtMs = NOW - 100;
    expect(plannedCut(view([first, second]), [])).toBeUndefined();
    first.event.airedAtMs = NOW - 9000;
    expect(plannedCut(view([first, second]), []).event).toBe(second.event);
  });

  test("music that lands on the ring is not faded", () => {
    expect(needsFade({ atMs: NOW + 2000 }, view([filler(3.5)]))).toBe(false);
    expect(needsFade({ atMs: NOW + 2000 }, view([filler(9)]))).toBe(true);
  });
});

describe("admission", () => {
  const occurrence = {
    alarmId: 1,
    ringAtMs: NOW,
    laterRingAtMs: null,
    rules: rulesFields.parse({ grace: 60 }),
    ready: true,
    pending: false,
    items: [item(1)],
    problems: [],
  };
  const now = {
    nowMs: NOW,
    eventsEnabled: true,
    fadeSeconds: 2,
    obstacle: undefined,
    ableSinceMs: 0,
    lastObstacle: "no player was running",
  };
  const preparing = { ready: false, pending: true };

  test.each([
    [
      "waits until just before the ring",
      {},
      { nowMs: NOW - 5000 },
      { verdict: "wait", untilMs: NOW - 700 },
    ],
    ["takes it at the end of its grace", {}, { nowMs: NOW + 60_000 }, { verdict: "admit" }],
    [
      "says what it was waiting for",
      {},
      { nowMs: NOW + 60_001, obstacle: "MPD is away" },
      { state: "missed", reason: "its grace of 60 s ran out: MPD is away" },
    ],
    [
      "blames slow audio when that was it",
      { ...preparing, items: [] },
      { nowMs: NOW + 60_001 },
      { reason: "its grace of 60 s ran out: its audio was not ready" },
    ],
    ["waits for a slow action", preparing, { nowMs: NOW + 1000 }, { verdict: "wait" }],
    [
      "airs the others at the last moment",
      preparing,
      { nowMs: NOW + 59_500 },
      { verdict: "admit" },
    ],
    [
      "keeps a ring that is a moment late",
      { laterRingAtMs: NOW + 1000 },
      { nowMs: NOW + 1200 },
      { verdict: "admit" },
    ],
    [
      "drops an overdue ring for the next",
      { laterRingAtMs: NOW + 1000 },
      { nowMs: NOW + 6000 },
      { state: "missed" },
    ],
    [
      "plays on request while events are paused",
      { alarmId: null },
      { eventsEnabled: false },
      { verdict: "admit" },
    ],
  ])("%s", (_, given, circumstances, expected) => {
    expect(admit({ ...occurrence, ...given }, { ...now, ...circumstances })).toMatchObject(
      expected,
    );
  });
});

describe("filters", () => {
  const settings = { EF_MAXWAIT_SEC: 60, EF_MAXWAIT_PERC: 200 };
  test.each([
    [maxwait, 60, 1, {}, true],
    [maxwait, 60.1, 1, {}, false],
    [maxwait, undefined, 1, {}, true],
    [maxwait, 999, 1, { limit: 0 }, true],
    [percentwait, 80, 40, {}, true],
    [percentwait, 60, 40, { percent: 100 }, false],
    [percentwait, 999, undefined, {}, true],
    [percentwait, undefined, 1, {}, true],
  ])(
    "$name with %s s left, an event of %s s and %j",
    (filter, remainingSeconds, durationSeconds, options, pass) => {
      expect(
        filter.check({ settings, remainingSeconds, event: { durationSeconds } }, options).pass,
      ).toBe(pass);
    },
  );
});

describe("the filler's need", () => {
  const goal = {
    minAhead: 3,
    sourceKeyAt: () => "a",
    ringAtMs: undefined,
    bestOverrunMs: undefined,
  };
  const full = () => view([filler(101), filler(), filler(), filler()]);

  test("counts every song ahead, whoever added it", () => {
    expect(fillerNeed(view([filler(101), undefined, event()]), goal)).toMatchObject({
      count: 1,
      startsAtMs: NOW + 115_000,
      replace: [],
    });
    expect(fillerNeed(full(), goal)).toBeUndefined();
  });

  test("replaces the filler from where its source changes", () => {
    const need = fillerNeed(full(), {
      ...goal,
      sourceKeyAt: (atMs) => (atMs < NOW + 150_000 ? "a" : "b"),
    });
    expect(need).toMatchObject({
      count: 2,
      startsAtMs: NOW + 200_000,
      replace: [{ song: { id: 102 } }, { song: { id: 103 } }],
    });
  });

  test("asks for a landing unless it has one, or has had the best there is", () => {
    expect(fillerNeed(full(), { ...goal, ringAtMs: NOW + 250_000 })).toMatchObject({
      startsAtMs: NOW + 100_000,
      landAtMs: NOW + 250_000,
    });
    expect(fillerNeed(full(), { ...goal, ringAtMs: NOW + 299_500 })).toBeUndefined();
    expect(
      fillerNeed(full(), { ...goal, ringAtMs: NOW + 250_000, bestOverrunMs: 50_000 }),
    ).toBeUndefined();
    expect(fillerNeed(full(), { ...goal, ringAtMs: NOW + 50_000 })).toBeUndefined();
  });
});

describe("following MPD", () => {
  const before = {
    atMs: 0,
    running: true,
    songId: 100,
    playback: { songId: 100, elapsedSeconds: 96, remainingSeconds: 4, playedSeconds: 96 },
  };
  const queue = () => view([filler(100, { phase: "playing" }), event(), filler()], { at: 2 });

  test("a song that had time to play between two looks has played", () => {
    expect(follow(before, queue(), 15)).toMatchObject({
      endedAfterSeconds: 100,
      unseen: [{ slot: { song: { id: 101 } }, startedAtMs: NOW - 11_000 }],
      passedOver: [],
      startedAtMs: NOW - 1000,
    });
  });

  test("one that had no time was skipped", () => {
    expect(follow(before, queue(), 1.5)).toMatchObject({
      endedAfterSeconds: 96.5,
      unseen: [],
      passedOver: [{ song: { id: 101 } }],
    });
  });

  test("a beep has played if the song before it ran out, however little time is left for it", () => {
    const withBeep = () =>
      view([filler(100, { phase: "playing" }), event({ seconds: 0.05 }), filler()], { at: 2 });
    expect(follow(before, withBeep(), 4.9)).toMatchObject({
      unseen: [{ seconds: 0.05 }],
      passedOver: [],
    });
    expect(follow(before, withBeep(), 1.5)).toMatchObject({ unseen: [], passedOver: [{}] });
  });

  test("a song that MPD shows as yet to begin, just as it has played out, has played", () => {
    const entries = [filler(100, { phase: "playing" }), event(), filler()];
    const { look } = follow(before, view(entries, { at: 1, elapsedSeconds: 0 }), 14);
    expect(follow(look, view(entries, { at: 2, elapsedSeconds: 0 }), 0.02)).toMatchObject({
      unseen: [{ slot: { song: { id: 101 } } }],
      passedOver: [],
    });
  });

  test.each([
    ["has played out", 4, 0, 100],
    ["was sent back to its start", 1, 0, 0],
    ["was sent back a little", 4, 90, 90],
  ])("a song that MPD still names, and that %s, is at the right time", (_, gap, shown, seconds) => {
    const status = { state: "play", songId: 100, elapsedSeconds: shown };
    expect(withTrueElapsed(status, before, gap).elapsedSeconds).toBe(seconds);
  });

  test("music that a shuffle has put ahead again is seen to play again", () => {
    const entries = [filler(100, { phase: "playing" }), filler(10, { phase: "played" }), filler()];
    expect(follow(before, view(entries, { at: 2 }), 15).unseen).toMatchObject([{ seconds: 10 }]);
  });

  test("a URL that has made no sound yet has not started", () => {
    expect(
      follow({ ...before, playback: undefined }, view([event()], { elapsedSeconds: 0 }), 1)
        .startedAtMs,
    ).toBeUndefined();
  });
});

describe("settling a doubtful intent", () => {
  const song = (id, uri = "other") => ({ id, uri, position: 0 });
  const reunion = {
    nowMs: NOW + 1,
    status: { queueVersion: 9 },
    restarted: false,
    watched: false,
    firstHand: false,
    matches: (entry, { uri }) => entry.item.location === uri,
  };
  const outcome = (entry, more) => settle([entry], { ...reunion, ...more })[0].outcome;
  const intent = () => event({ phase: "intended", gate: "armed" });

  test("an event that is in the queue is not added again", () => {
    const entry = intent();
    expect(outcome(entry, { songs: [song(100), song(7, entry.item.location)] })).toBe("found");
  });

  test("one that is missing from an undisturbed queue never entered it", () => {
    expect(outcome(intent(), { songs: [song(100)] })).toBe("withdraw");
  });

  test("after a clear or an unseen restart it may have played, and is given up", () => {
    expect(outcome(intent(), { songs: [song(555)] })).toBe("lost");
    expect(outcome(intent(), { songs: [song(100)], restarted: true })).toBe("lost");
  });

  test("what a watched MPD lost unplayed goes in again, within its grace", () => {
    const lost = { songs: [], restarted: true, watched: true, firstHand: true };
    expect(outcome(event(), lost)).toBe("add");
    expect(outcome(event({ grace: 5 }), { ...lost, nowMs: NOW + 6000 })).toBe("lost");
  });
});

describe("upkeep", () => {
  test("only played songs are removed, and never an operator's that has not played", () => {
    const played = () => filler(100, { phase: "played" });
    const queue = view(
      [undefined, played(), played(), played(), event({ phase: "played" }), filler(), undefined],
      { at: 5 },
    );
    expect(songsToRemove(queue, () => true).map(({ song }) => song.position)).toEqual([4, 1]);
    expect(songsToRemove(queue, () => false).map(({ song }) => song.position)).toEqual([1]);
  });

  test.each([
    ["/spool/a.flac", 0, 0, 1000],
    ["http://live.example/a", 0, 0, 1600],
    ["http://live.example/a", 0, 1, 5000],
    ["http://live.example/a", 30, 0, 1000],
  ])(
    "%s at %d s, after %d failures, may stand still for %d ms",
    (location, elapsedSeconds, failures, limitMs) => {
      const playing = filler(100, { item: { type: "uri", location }, failures });
      expect(stallLimitMs(view([playing], { elapsedSeconds }), false)).toBe(limitMs);
    },
  );

  test.each([
    [{ state: "stop" }, true, "start"],
    [{ state: "stop" }, false, undefined],
    [{ state: "pause" }, true, undefined],
    [{ state: "pause", error: "Failed to open audio output" }, true, "unpause"],
  ])("MPD in %j with KEEP_PLAYING %s calls for %s", (status, keepPlaying, remedy) => {
    expect(
      remedyFor(view([filler(), filler()], status), { keepPlaying, stalled: false })?.remedy,
    ).toBe(remedy);
  });
});
