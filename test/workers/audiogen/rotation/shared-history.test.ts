import { join } from "node:path";
import { expect, test } from "vitest";
import { writeRotation } from "../../../../src/shared/programme/rotation-rules.js";
import { createDatabase, tempDir, toneFile, writeTone } from "../../../support/index.js";
import { linkAt, musicStore } from "../../../support/music-store.js";

async function untagged(count: number) {
  const [dir, tone] = [tempDir(), await toneFile({ pitch: 440 })];
  const files = Array.from({ length: count }, (_, n) => linkAt(tone, join(dir, `${n}.flac`)));
  return { dir, files, spec: { kind: "randomdir", paths: [dir] } };
}

const item = (origin: string) => ({ type: "uri", location: origin, origin }) as const;

test("a pick avoids what has aired, is queued, is prepared and is ahead", async () => {
  const [store, { files, spec }] = [await musicStore(), await untagged(5)];
  const [aired, queued, prepared, ahead, free] = files;
  await store.aired([{ origin: aired }]);
  await store.db.queueEntry.create({ data: { key: "k", entry: { item: item(queued) } } });
  await store.db.occurrence.create({
    data: { at: new Date(), state: "ready", rules: {}, items: [item(prepared)] },
  });
  for (let round = 0; round < 10; round++) {
    const { origins } = await store.run(spec, { ahead: [item(ahead)], purpose: "preview" });
    expect(origins).toEqual([free]);
  }
  expect(await store.db.claim.count()).toBe(0);
});

test.each(["cold", "warm"])("artists and titles are kept apart on a %s index", async (state) => {
  const [store, dir] = [await musicStore(), tempDir()];
  const songs = [
    { artist: "BEYONCE feat. X", title: "One" },
    { artist: "Other", title: "halo (Remix)" },
    { artist: "Third", title: "Three" },
  ];
  for (const tags of songs) await writeTone(join(dir, `${tags.artist}.flac`), { pitch: 440, tags });
  if (state === "warm") await store.index(dir);
  await store.aired([{ origin: "elsewhere", artist: "Beyoncé", title: "Halo" }]);
  const { items } = await store.run({ kind: "randomdir", paths: [dir], howmany: 3 });
  expect(items.map(({ title }) => title)).toEqual(["Three", "halo (Remix)", "One"]);
});

test("the one track left in a large library is found", async () => {
  const [store, { dir, files, spec }] = [await musicStore(), await untagged(600)];
  await store.index(dir);
  await store.aired(
    files.slice(1).map((origin) => ({ origin })),
    Date.now() - 5 * 3_600_000,
  );
  expect((await store.run(spec)).origins).toEqual([files[0]]);
});

test("the stored rules win over the settings", async () => {
  const [store, { files, spec }] = [await musicStore(), await untagged(2)];
  await store.aired([{ origin: files[0] }], Date.now() - 10 * 3_600_000);
  expect(await writeRotation(store, { track_window: "1d" })).toEqual({
    track_window: 86_400,
    artist_separation: 1800,
    title_separation: 7200,
  });
  for (let round = 0; round < 10; round++) {
    expect((await store.run(spec, { purpose: "preview" })).origins).toEqual([files[1]]);
  }
});

test("workers that pick at the same instant never collide", async () => {
  const settings = { DATABASE_URL: (await createDatabase()).url };
  const workers = await Promise.all([1, 2, 3].map(() => musicStore(settings)));
  const { dir, files, spec } = await untagged(24);
  await workers[0].index(dir);
  const picks = await Promise.all(
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11].map((n) =>
      workers[n % 3].run({ ...spec, howmany: 2 }, { occurrenceId: n >> 1 }),
    ),
  );
  expect(picks.flatMap(({ origins }) => origins).sort()).toEqual(files.toSorted());
});
