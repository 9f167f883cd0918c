import { rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { seededRandom } from "../../../../src/shared/random.js";
import {
  startMopidy,
  startMpd,
  tempDir,
  toneFile,
  toneFolder,
  writeTone,
} from "../../../support/index.js";
import { linkAt, musicStore } from "../../../support/music-store.js";

describe.each(["listed live", "indexed"])("MPD's library, %s", (state) => {
  let settings: Record<string, string>;
  beforeAll(async () => {
    const musicDir = tempDir();
    const prolific = await toneFile({ pitch: 400, tags: { artist: "Prolific" } });
    for (let n = 0; n < 300; n++) linkAt(prolific, join(musicDir, `rock/${n}.flac`));
    await writeTone(join(musicDir, `rockabilly "x"/one.flac`), {
      pitch: 500,
      tags: { artist: "Rare" },
    });
    await writeTone(join(musicDir, "jazz/untagged.flac"), { pitch: 600 });
    settings = (await startMpd({ musicDir })).settings;
  });

  async function pick(spec: { prefix?: string; [field: string]: unknown }, times = 1) {
    const store = await musicStore(settings);
    if (state === "indexed") await store.index(spec.prefix ?? "", "mpd");
    const job = { purpose: "preview", random: seededRandom(1) } as const;
    const runs = [];
    while (runs.length < times) runs.push(await store.run({ kind: "mpd", ...spec }, job));
    return { ...runs[0], all: runs.flatMap(({ origins }) => origins) };
  }

  test("artists have equal chances, and an untagged song counts as one", async () => {
    const { all } = await pick({}, 90);
    for (const folder of ["rock/", "rockabilly", "jazz/"]) {
      expect(all.filter((uri) => uri.startsWith(folder)).length).toBeGreaterThan(15);
    }
    expect(new Set(all).size).toBeGreaterThan(15);
  });

  test("the songs of one action are by different artists, as far as there are any", async () => {
    const { items } = await pick({ howmany: 5 });
    expect(
      items
        .slice(0, 3)
        .map(({ artist }) => artist)
        .sort(),
    ).toEqual(["Prolific", "Rare", undefined]);
    expect(new Set(items.map(({ location }) => location)).size).toBe(5);
    expect(items[0]).toMatchObject({ type: "uri", durationSeconds: 2 });
  });

  test("a prefix is a folder if there is one, and else the start of the URI", async () => {
    const rock = await pick({ prefix: "rock", howmany: 10 });
    expect(rock.origins.filter((uri) => uri.startsWith("rock/"))).toHaveLength(10);
    expect((await pick({ prefix: "rocka", howmany: 9 })).origins).toEqual([
      `rockabilly "x"/one.flac`,
    ]);
    expect((await pick({ prefix: "polka/" })).problems).toEqual([
      `MPD's library has no songs under "polka/"`,
    ]);
  });
});

test("the index follows MPD's database, and a song that has gone is no error", async () => {
  const mpd = await startMpd({ musicDir: await toneFolder([400, 500]) });
  const store = await musicStore(mpd.settings);
  await store.index("", "mpd");
  expect(await store.scan()).toBe(false);
  rmSync(join(mpd.musicDir, "400.flac"));
  await writeTone(join(mpd.musicDir, "600.flac"), { pitch: 600, seconds: 3 });
  await mpd.update();
  const all = { kind: "mpd", howmany: 2 };
  const stale = await store.run(all);
  expect([stale.origins.includes("400.flac"), stale.problems]).toEqual([false, []]);
  expect(await store.scan()).toBe(true);
  expect((await store.run(all)).origins.sort()).toEqual(["500.flac", "600.flac"]);
});

test("an MPD that is away is named", async () => {
  const { problems } = await (await musicStore()).run({ kind: "mpd" });
  expect(problems).toEqual([expect.stringContaining("MPD's library: cannot connect to MPD at")]);
});

test("Mopidy's library is browsed", async () => {
  const musicDir = await toneFolder([400]);
  await writeTone(join(musicDir, "deep/er/500.flac"), { pitch: 500 });
  const store = await musicStore((await startMopidy({ musicDir })).settings);
  const uris = ["400.flac", "deep/er/500.flac"].map((name) => `file://${musicDir}/${name}`);
  expect((await store.run({ kind: "mpd", howmany: 5 })).origins.sort()).toEqual(uris);
  await store.index("", "mpd");
  expect(await store.db.libraryTrack.count()).toBe(2);
  const deep = await store.run({ kind: "mpd", howmany: 5, prefix: `file://${musicDir}/deep` });
  expect(deep.origins).toEqual([uris[1]]);
});
