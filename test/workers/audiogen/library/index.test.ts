import { renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { seededRandom } from "../../../../src/shared/random.js";
import { NoticeListener } from "../../../../src/shared/station/notice-listener.js";
import { startIndexer } from "../../../../src/workers/audiogen/library/indexer.js";
import { sampleIndex } from "../../../../src/workers/audiogen/library/sample-index.js";
import { IndexUpdater } from "../../../../src/workers/audiogen/library/update-index.js";
import {
  createDatabase,
  onCleanUp,
  tempDir,
  toneFile,
  toneFolder,
  waitFor,
  writeTone,
} from "../../../support/index.js";
import { linkAt, type MusicStore, musicStore } from "../../../support/music-store.js";

const AT_ONCE = { UPLOAD_QUIET_SECS: 0 };

async function indexed({ db }: MusicStore, root: string) {
  const place = { type: "folder", root } as const;
  const sample = await sampleIndex(db, { place, size: 5000, trimmed: false, random: Math.random });
  return (sample?.tracks ?? []).sort((a, b) => a.path.compare(b.path));
}

async function names(store: MusicStore, root: string) {
  return (await indexed(store, root)).map(({ origin }) => origin.slice(root.length + 1));
}

test("it follows files and folders that are added, renamed, retagged and deleted", async () => {
  const [store, dir] = [await musicStore(AT_ONCE), await toneFolder([400, 500])];
  await writeTone(join(dir, "old/deep/a.flac"), { pitch: 600, tags: { artist: "Mina" } });
  await store.index(dir);
  expect(await store.scan()).toBe(false);

  rmSync(join(dir, "400.flac"));
  renameSync(join(dir, "old"), join(dir, "new"));
  await writeTone(join(dir, "500.flac"), { pitch: 500, seconds: 3, tags: { title: "Again" } });
  await writeTone(join(dir, "more/b.mp3"), { pitch: 700 });
  await store.index(dir);
  expect(await indexed(store, dir)).toMatchObject([
    { origin: `${dir}/500.flac`, title: "Again", durationSeconds: 3 },
    { origin: `${dir}/more/b.mp3` },
    { origin: `${dir}/new/deep/a.flac`, artist: "Mina", durationSeconds: 2 },
  ]);
});

test("a bad file is reported once, and left out until it changes", async () => {
  const [store, dir] = [await musicStore(AT_ONCE), await toneFolder([400])];
  writeFileSync(join(dir, "bad.flac"), "junk");
  await store.index(dir);
  await store.index(dir);
  expect(store.logged).toEqual([
    `left out of the library: ${dir}/bad.flac: it is not audio, or it is damaged`,
  ]);
  const { origins, problems } = await store.run({ kind: "randomdir", paths: [dir], howmany: 2 });
  expect([origins, problems]).toEqual([[`${dir}/400.flac`], []]);

  await writeTone(join(dir, "bad.flac"), { pitch: 500 });
  await store.index(dir);
  expect(await names(store, dir)).toEqual(["400.flac", "bad.flac"]);
});

test("a new file waits until nobody writes to it", async () => {
  const [store, dir] = [await musicStore({ UPLOAD_QUIET_SECS: 600 }), await toneFolder([400])];
  await store.index(dir);
  const upload = await writeTone(join(dir, "500.flac"), { pitch: 500 });
  await store.scan();
  expect(await names(store, dir)).toEqual(["400.flac"]);
  utimesSync(upload, 1e9, 1e9);
  await store.scan();
  expect(await names(store, dir)).toEqual(["400.flac", "500.flac"]);
});

test("picks go on without an error when every indexed file has been replaced", async () => {
  const [store, dir, tone] = [await musicStore(AT_ONCE), tempDir(), await toneFile({ pitch: 400 })];
  for (let n = 0; n < 40; n++) linkAt(tone, join(dir, `old/${n}.flac`));
  await store.index(dir);
  rmSync(join(dir, "old"), { recursive: true });
  const fresh = linkAt(tone, join(dir, "fresh.flac"));
  const { origins, problems } = await store.run({ kind: "randomdir", paths: [dir] });
  expect([origins, problems]).toEqual([[fresh], []]);
});

test("each file of a very large folder has the same chance, also after most are deleted", async () => {
  const [store, dir, tone] = [await musicStore(AT_ONCE), tempDir(), await toneFile({ pitch: 400 })];
  const path = (n: number) => join(dir, `${"long name ".repeat(8)}${n}.flac`);
  for (let n = 0; n < 1500; n++) linkAt(tone, path(n));
  await store.run({ kind: "randomdir", paths: [dir] });
  await store.scan();
  expect(await names(store, dir)).toHaveLength(1500);
  for (let n = 0; n < 1500; n++) if (n % 30 > 0) rmSync(path(n));
  await store.scan();

  const request = {
    place: { type: "folder", root: dir } as const,
    size: 10,
    trimmed: false,
    random: seededRandom(1),
  };
  const counts = new Map();
  for (let round = 0; round < 300; round++) {
    for (const { origin } of (await sampleIndex(store.db, request))?.tracks ?? []) {
      counts.set(origin, (counts.get(origin) ?? 0) + 1);
    }
  }
  expect(counts.size).toBe(50);
  expect(Math.min(...counts.values())).toBeGreaterThan(30);
  expect(Math.max(...counts.values())).toBeLessThan(85);
});

test("two workers keep one index between them", async () => {
  const [store, dir] = [await musicStore(AT_ONCE), await toneFolder([400])];
  const other = new IndexUpdater(store);
  const otherScan = async () =>
    other.update(await store.db.library.findMany(), new AbortController().signal, { all: true });
  await store.index(dir);
  for (const folder of ["a", "b", "c"]) {
    await writeTone(join(dir, folder, "x.flac"), { pitch: 500 });
    await Promise.all([otherScan(), store.scan()]);
    await otherScan();
    await store.scan();
  }
  expect(await names(store, dir)).toEqual(["400.flac", "a/x.flac", "b/x.flac", "c/x.flac"]);
  expect(await store.db.libraryTrack.count()).toBe(4);
});

test("the indexer takes up the filler's folder, new files and the next events' files", async () => {
  const [{ url }, dir] = [await createDatabase(), await toneFolder([400])];
  const store = await musicStore({
    ...AT_ONCE,
    DATABASE_URL: url,
    TRIM_SILENCE: true,
    CONTINOUS_AUDIOSPEC: { kind: "randomdir", paths: [dir] },
  });
  const spec = { kind: "static", paths: [await toneFile({ pitch: 600 })] };
  const action = await store.db.action.create({ data: { spec } });
  await store.db.alarm.create({ data: { spec: {}, actionIds: [action.id], planAt: new Date() } });
  const notices = new NoticeListener(url, store.log);
  const indexer = startIndexer({ ...store, notices });
  onCleanUp(() => Promise.all([indexer.stop(), notices.close()]));
  await waitFor(async () => (await names(store, dir)).length === 1);
  await writeTone(join(dir, "new/500.flac"), { pitch: 500 });
  await waitFor(async () => (await store.db.measurement.count()) === 3, { timeoutMs: 60_000 });
  expect(await names(store, dir)).toEqual(["400.flac", "new/500.flac"]);
});
