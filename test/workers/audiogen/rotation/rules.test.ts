import fc from "fast-check";
import { expect, test } from "vitest";
import { bestPlaced, Relaxed } from "../../../../src/workers/audiogen/rotation/choose.js";
import { History } from "../../../../src/workers/audiogen/rotation/history.js";
import { artistKeys, titleKeys } from "../../../../src/workers/audiogen/rotation/names.js";

const rules = { track_window: 100, artist_separation: 20, title_separation: 50 };

test.each([
  ["Beyoncé", "BEYONCE feat. Jay-Z"],
  ["Jay Z", "Beyoncé (ft. JAY-Z)"],
  ["The Beatles", "Beatles, The"],
  ["Simon & Garfunkel", "simon and garfunkel"],
  ["Røyksopp", "Royksopp"],
  ["!!!", "!!!"],
  ["Кино", "КИНО"],
])("%s and %s are one artist", (a, b) => {
  expect(artistKeys(b)).toContain(artistKeys(a)[0]);
});

test.each([
  ["Daft Punk", "Da"],
  ["Little Feat", "Little"],
  ["Кино", "Ария"],
  ["Unknown Artist", "Unknown Artist"],
  [undefined, undefined],
])("%s and %s are not one artist", (a, b) => {
  expect(artistKeys(a).filter((key) => artistKeys(b).includes(key))).toEqual([]);
});

test.each(["però", "Pero (Remix)", "PERÒ [Live] feat. Mina", "Però - 2011 Remaster", "Però!"])(
  "%s is the title Però",
  (title) => expect(titleKeys(title)).toEqual(["pero"]),
);

test("a title that says nothing separates nothing, and one in brackets still counts", () => {
  expect(["Track 01", "", undefined, "(Intro)"].map(titleKeys)).toEqual([[], [], [], ["intro"]]);
});

test("the rules give way in order: title, artist, then the track played longest ago", () => {
  const history = new History([
    { origin: "older", atMs: 0 },
    { origin: "newer", artist: "A", title: "T", atMs: 5000 },
  ]);
  const songs = [
    { origin: "newer" },
    { origin: "older" },
    { origin: "same artist", artist: "a" },
    { origin: "same title", title: "t" },
    { origin: "fresh" },
  ];
  const order = [];
  for (; songs.length > 0; songs.pop()) {
    order.push(bestPlaced(songs, { rules, history }, 10_000).songs[0].origin);
  }
  expect(order).toEqual(["fresh", "same title", "same artist", "older", "newer"]);
});

test("there is always a pick, and it breaks a rule only if every song would", () => {
  const name = fc.constantFrom("a", "b", "c", "d", "e", "f");
  const library = fc.array(fc.record({ artist: name, title: name }), {
    minLength: 1,
    maxLength: 30,
  });
  const property = fc.property(library, (tags) => {
    const songs = tags.map((song, index) => ({ ...song, origin: String(index) }));
    const plays = [];
    for (let atMs = 0; atMs < 400_000; atMs += 9000) {
      const within = (seconds) => plays.filter((play) => atMs - play.atMs < seconds * 1000);
      const isClear = (song) =>
        !within(100).some(({ origin }) => origin === song.origin) &&
        !within(20).some(({ artist }) => artist === song.artist) &&
        !within(50).some(({ title }) => title === song.title);
      const best = bestPlaced(songs, { rules, history: new History(plays) }, atMs);
      expect(isClear(best.songs[0])).toBe(songs.some(isClear));
      expect(best.relaxed === Relaxed.nothing).toBe(songs.some(isClear));
      plays.push({ ...best.songs[0], atMs });
    }
    const firstRound = plays.slice(0, Math.min(songs.length, 11)).map(({ origin }) => origin);
    expect(new Set(firstRound).size).toBe(firstRound.length);
  });
  fc.assert(property, { seed: 4 });
});
