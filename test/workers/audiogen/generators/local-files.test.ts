import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  copyFileSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../../../src/shared/random.js";
import { onCleanUp, tempDir, toneFile, toneFolder, writeTone } from "../../../support/index.js";
import { linkAt, musicStore } from "../../../support/music-store.js";

const AWKWARD = ["a b", `it's "so"`, "back\\slash", "#1 100% a+b", "Però", "two\nlines", "-dash"];

function age(path: string, seconds: number): string {
  const time = Date.now() / 1000 - seconds;
  utimesSync(path, time, time);
  return path;
}

describe("static", () => {
  test("each format is recognised by its content, with its length and tags", async () => {
    const store = await musicStore();
    const formats = ["mp3", "ogg", "opus", "flac", "wav", "m4a", "aac", "aiff"];
    const tags = { artist: "Mina", title: "Però" };
    const paths = await Promise.all(
      formats.map((format) => writeTone(join(tempDir(), "song.mp3"), { pitch: 440, format, tags })),
    );
    const { items, problems } = await store.run({ kind: "static", paths });
    expect(problems).toEqual([]);
    expect(items.map(({ location }) => location.split(".").at(-1))).toEqual(formats);
    for (const item of items) expect(item.durationSeconds).toBeCloseTo(2, 0);
    expect(items[0]).toMatchObject(tags);
  });

  test("a bad file costs only itself, and says why", async () => {
    const store = await musicStore();
    const dir = tempDir();
    const good = await toneFile({ pitch: 440 });
    writeFileSync(join(dir, "empty.mp3"), "");
    writeFileSync(join(dir, "text.mp3"), "<html>not found</html>".repeat(100));
    execFileSync("mkfifo", [join(dir, "pipe.mp3")]);
    const bad = ["gone.mp3", "empty.mp3", "text.mp3", "pipe.mp3", ""].map((name) =>
      join(dir, name),
    );
    const { origins, problems } = await store.run({ kind: "static", paths: [...bad, good] });
    expect(origins).toEqual([good]);
    expect(problems.map((problem) => problem.split(": ")[1])).toEqual([
      "it does not exist",
      "it is empty",
      "it is not audio, or it is damaged",
      "it is not a file",
      "it is a folder",
    ]);
    expect(await store.spool.names()).toHaveLength(1);
  });

  test("a file is found however the disk spells its accents", async () => {
    const store = await musicStore();
    const [dir, tone] = [tempDir(), await toneFile({ pitch: 440 })];
    copyFileSync(tone, Buffer.from(`${dir}/caffè.flac`, "latin1"));
    copyFileSync(tone, `${dir}/però.flac`.normalize("NFD"));
    const paths = [`${dir}/caffè.flac`, `file://${dir}/però.flac`];
    expect((await store.run({ kind: "static", paths })).items).toHaveLength(2);
  });

  test("an enormous tag does no harm", async () => {
    const store = await musicStore();
    const text = Buffer.alloc(9_000_000, "x");
    const size = (bytes: number) => Buffer.from([21, 14, 7, 0].map((bit) => (bytes >> bit) & 127));
    const frame = [Buffer.from("TIT2"), size(text.length + 1), Buffer.alloc(3), text];
    const header = [Buffer.from("ID3\x04\0\0"), size(text.length + 11)];
    const path = join(tempDir(), "big.mp3");
    const audio = readFileSync(await toneFile({ pitch: 440, format: "mp3" }));
    writeFileSync(path, Buffer.concat([...header, ...frame, audio]));
    const { items } = await store.run({ kind: "static", paths: [path] });
    expect(items).toHaveLength(1);
    expect(items[0].title?.length ?? 0).toBeLessThanOrEqual(300);
  });
});

describe.each(["no database", "a cold index", "a warm index"])("randomdir with %s", (state) => {
  async function pickFrom(dirs: string[], howmany: number) {
    const store = await musicStore();
    if (state === "a warm index") for (const dir of dirs) await store.index(dir);
    const spec = { kind: "randomdir", paths: dirs, howmany };
    return store.run(spec, state === "no database" ? { db: undefined } : {});
  }

  test("it finds each audio file once, whatever its name, and nothing else", async () => {
    const [dir, outside, tone] = [tempDir(), tempDir(), await toneFile({ pitch: 440 })];
    const wanted = [...AWKWARD.map((name) => `${name}.flac`), "deep/er/LOUD.FLAC", "x.mp3/a.Oga"];
    const unwanted = [
      ".hidden.flac",
      "._fork.flac",
      ".trash/old.flac",
      "cover.jpg",
      "up.flac.part",
    ];
    for (const name of [...wanted, ...unwanted]) linkAt(tone, join(dir, name));
    copyFileSync(tone, Buffer.from(`${dir}/caffè.flac`, "latin1"));
    linkAt(tone, join(outside, "far.flac"));
    symlinkSync(outside, join(dir, "linked"));
    symlinkSync(dir, join(dir, "deep/loop"));
    symlinkSync(join(dir, "deep"), join(dir, "again"));
    symlinkSync("self.flac", join(dir, "self.flac"));
    const { origins, problems } = await pickFrom([dir, join(dir, "x.mp3")], 100);
    const all = [...wanted, "caffè.flac", "linked/far.flac"];
    expect(origins.toSorted()).toEqual(all.map((name) => join(dir, name)).sort());
    expect(problems).toEqual([]);
  });

  test("a corrupt pick is replaced by another", async () => {
    const dir = await toneFolder([400, 500]);
    for (let n = 0; n < 6; n++) writeFileSync(join(dir, `bad${n}.mp3`), "junk".repeat(500));
    const { origins } = await pickFrom([dir], 2);
    expect(origins.map((origin) => basename(origin)).sort()).toEqual(["400.flac", "500.flac"]);
  });

  test("a missing or empty folder is named", async () => {
    const [gone, empty] = [join(tempDir(), "gone"), tempDir()];
    const { problems } = await pickFrom([gone, empty], 1);
    expect(problems.toSorted()).toEqual(
      [`${gone}: it does not exist`, `${empty}: it holds no audio files`].sort(),
    );
  });
});

test("a retry of an action picks the same files", async () => {
  const store = await musicStore();
  const [dir, tone] = [tempDir(), await toneFile({ pitch: 440 })];
  for (let n = 0; n < 60; n++) linkAt(tone, join(dir, `${n}.flac`));
  await store.index(dir);
  const round = () =>
    store.run(
      { kind: "randomdir", paths: [dir], howmany: 3 },
      { occurrenceId: 7, random: seededRandom(5) },
    );
  expect((await round()).origins).toEqual((await round()).origins);
});

describe("mostrecent", () => {
  async function archive() {
    const dir = tempDir();
    const old = age(await writeTone(join(dir, "z-old.flac"), { pitch: 400 }), 7200);
    const latest = age(await writeTone(join(dir, "2030/a-new.flac"), { pitch: 500 }), 600);
    return { dir, old, latest, store: await musicStore({ UPLOAD_QUIET_SECS: 1 }) };
  }

  test("it takes the newest file that is audio", async () => {
    const { dir, latest, store } = await archive();
    writeFileSync(join(dir, "notes.txt"), "newer");
    writeFileSync(join(dir, "broken.mp3"), "newer");
    age(join(dir, "broken.mp3"), 60);
    const { origins, problems } = await store.run({ kind: "mostrecent", path: dir, maxage: "" });
    expect(origins).toEqual([latest]);
    expect(problems).toEqual([`${dir}/broken.mp3: it is not audio, or it is damaged`]);
  });

  test("a file older than maxage is not played", async () => {
    const { dir, latest, store } = await archive();
    const within = await store.run({ kind: "mostrecent", path: dir, maxage: "11m" });
    expect(within.origins).toEqual([latest]);
    const beyond = await store.run({ kind: "mostrecent", path: dir, maxage: "5m" });
    expect(beyond.origins).toEqual([]);
    expect(beyond.problems[0]).toMatch(/a-new.flac: it is 10 min.* old, and maxage is 5 min$/);
  });

  test("it passes over a file that is being uploaded, and takes it once it is whole", async () => {
    const { dir, latest, store } = await archive();
    const upload = await writeTone(join(dir, "upload.mp3"), { pitch: 600 });
    const uploading = setInterval(() => appendFileSync(upload, Buffer.alloc(100)), 50);
    onCleanUp(() => clearInterval(uploading));
    const during = await store.run({ kind: "mostrecent", path: dir });
    expect(during.origins).toEqual([latest]);
    expect(during.problems).toEqual([`${upload}: it is still being written`]);
    clearInterval(uploading);
    expect((await store.run({ kind: "mostrecent", path: dir })).origins).toEqual([upload]);
  });

  test("an empty folder is named", async () => {
    const [store, dir] = [await musicStore(), join(tempDir(), "empty")];
    mkdirSync(dir);
    const { problems } = await store.run({ kind: "mostrecent", path: dir });
    expect(problems).toEqual([`${dir}: it holds no audio files`]);
  });
});
