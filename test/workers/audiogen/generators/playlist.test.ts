import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import iconv from "iconv-lite";
import { beforeAll, describe, expect, test } from "vitest";
import type { Item } from "../../../../src/shared/items/item.js";
import { networkWorker, parseSpec } from "../../../support/network-action.js";
import {
  endless,
  file,
  loginPage,
  startOrigin,
  status,
  toneBytes,
} from "../../../support/origin-server.js";
import { tempDir } from "../../../support/temp-dir.js";
import { toneFile } from "../../../support/tone.js";

let tone: string;
let show: Buffer;
beforeAll(async () => {
  [tone, show] = await Promise.all([toneFile({ pitch: 440, format: "mp3" }), toneBytes(440)]);
});

function setUp(names: string[], content: string | Buffer = names.join("\n")) {
  const dir = tempDir();
  for (const name of names) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    copyFileSync(tone, join(dir, name));
  }
  const path = join(dir, "list");
  writeFileSync(path, content);
  const worker = networkWorker();
  async function run(fields = {}, ahead: Item[] = []) {
    const result = await worker.run({ kind: "playlist", path, ...fields }, { ahead });
    return { ...result, names: result.items.map(({ origin }) => origin.slice(dir.length + 1)) };
  }
  return { dir, path, run };
}

describe("a local playlist", () => {
  test.each([
    ["a+b 100%.mp3", "a+b 100%.mp3"],
    ["a%20b.mp3", "a%20b.mp3"],
    ["a%20b.mp3", "a b.mp3"],
    ["sub\\a.mp3", "sub/a.mp3"],
    ["back\\slash.mp3", "back\\slash.mp3"],
    [".\\sub\\..\\a.mp3", "a.mp3"],
    ["D:\\Radio\\Shows\\a.mp3", "Shows/a.mp3"],
    ['  "a b.mp3"\t', "a b.mp3"],
    ["#1 Crush.mp3", "#1 Crush.mp3"],
    ["news:1.mp3", "news:1.mp3"],
    ["città.mp3".normalize("NFD"), "città.mp3"],
    ["DIR/a.mp3", "a.mp3"],
    ["file://DIR/citt%C3%A0+1.mp3", "città+1.mp3"],
  ])("finds %j at %j", async (line, name) => {
    const { dir, path, run } = setUp([name]);
    writeFileSync(path, line.replace("DIR", dir));
    expect(await run()).toMatchObject({ names: [name], problems: [] });
  });

  const m3u = "#EXTM3U\r\n#EXTINF:2,Città\r\ncittà.mp3\r\n\r\n# b.mp3\r\nb.mp3";
  test.each([
    ["Latin-1", iconv.encode(m3u, "latin1")],
    ["UTF-8 with a BOM", `\ufeff${m3u}`],
    ["UTF-16", iconv.encode(m3u, "utf-16")],
    ["PLS", "[PlayList]\nNumberOfEntries=1\nFILE10 = b.mp3\nfile2=città.mp3\nTitle2=x\n"],
    [
      "XSPF",
      `<?xml version="1.0"?><playlist xmlns="http://xspf.org/ns/0/"><location>no.mp3</location><trackList>
        <track><location>citt%C3%A0.mp3</location></track><track><title>none</title></track>
        <track><location> b.mp3 </location></track></trackList></playlist>`,
    ],
  ])("is read as %s", async (_, content) => {
    expect(await setUp(["città.mp3", "b.mp3"], content).run()).toMatchObject({
      names: ["città.mp3", "b.mp3"],
      problems: [],
    });
  });

  test("finds a file whose name is Latin-1 on the disk too", async () => {
    const { dir, run } = setUp([], iconv.encode("città.mp3", "latin1"));
    copyFileSync(tone, iconv.encode(join(dir, "città.mp3"), "latin1"));
    expect((await run()).names).toEqual(["città.mp3"]);
  });

  test("skips a missing entry with a warning", async () => {
    const { dir, run } = setUp(["a.mp3", "b.mp3", "c.mp3"], "a.mp3\ngone.mp3\nb.mp3\nc.mp3");
    expect(await run({ howmany: 2 })).toMatchObject({
      names: ["a.mp3", "b.mp3"],
      reasons: `${dir}/gone.mp3: it does not exist`,
    });
  });

  test("downloads its URLs, and leaves other URIs to the player", async () => {
    const origin = await startOrigin({ "/a": file(show) });
    const { items } = await setUp([], `${origin.url("/a")}\nspotify:track:1`).run();
    expect(items).toMatchObject([
      { type: "spool", origin: origin.url("/a") },
      { type: "uri", location: "spotify:track:1" },
    ]);
  });

  test("is shuffled", async () => {
    const all = [1, 2, 3, 4, 5].map((n) => `${n}.mp3`);
    const { names } = await setUp(all).run({ order: "shuffle" });
    expect(names).not.toEqual(all);
    expect(names.toSorted()).toEqual(all);
  });

  test.each([
    ["\n", "the playlist is empty"],
    ["ID3\x04\0\0\0\0\0#TSSE", "it is not an M3U, PLS or XSPF playlist"],
    [
      "#EXTM3U\n#EXT-X-TARGETDURATION:4\n1.ts",
      "it is an HLS stream, which can be played only from its URL",
    ],
  ])("%j yields nothing, and says why", async (content, reason) => {
    const { path, run } = setUp([], content);
    expect((await run()).problems).toEqual([{ message: `${path}: ${reason}` }]);
  });
});

test.each([{}, { path: "a.m3u", url: "https://example.org/a.m3u" }])("%j is refused", (fields) => {
  expect(() => parseSpec({ kind: "playlist", ...fields })).toThrow("path: give either path or url");
});

describe("sequential", () => {
  const order = "sequential";

  test("goes on past missing and repeated entries, and starts again at the end", async () => {
    const { run } = setUp(["a.mp3", "b.mp3", "c.mp3"], "a.mp3\nb.mp3\ngone.mp3\na.mp3\nc.mp3");
    const ahead: Item[] = [];
    let heard = "";
    for (let turn = 0; turn < 6; turn++) {
      const { items, names } = await run({ order }, ahead);
      ahead.push(...items);
      heard += names.join().replace(".mp3", "");
    }
    expect(heard).toBe("abacab");
  });

  test("keeps its place when the playlist is edited", async () => {
    const { path, run } = setUp(["a.mp3", "b.mp3", "c.mp3", "new.mp3"]);
    const { items } = await run({ order, howmany: 2 });
    writeFileSync(path, "new.mp3\na.mp3\nb.mp3\nc.mp3");
    expect((await run({ order }, items)).names).toEqual(["c.mp3"]);
    writeFileSync(path, "new.mp3\na.mp3\nc.mp3");
    expect((await run({ order }, items)).names).toEqual(["c.mp3"]);
  });
});

describe("a remote playlist", () => {
  async function remote(content: string, routes = {}, fields = {}) {
    const origin = await startOrigin({ "/lists/x": file(content), ...routes });
    const url = origin.url("/lists/x");
    return { origin, url, ...(await networkWorker().run({ kind: "playlist", url, ...fields })) };
  }

  test("has its relative entries downloaded", async () => {
    const paths = ["/lists/a+b%20100%25.mp3", "/audio/no%231.mp3"];
    const routes = Object.fromEntries(paths.map((path) => [path, file(show)]));
    const { items, origin } = await remote("a+b 100%.mp3\r\n..\\audio\\no#1.mp3", routes);
    expect(items.map((item) => item.origin)).toEqual(paths.map(origin.url));
  });

  test("can never name a local file", async () => {
    const { items, reasons, origin } = await remote(`file://${tone}\n${tone}\nlocal:track:a.mp3`);
    expect(items).toEqual([]);
    expect(reasons.split("\n")).toEqual([
      `file://${tone}: a remote playlist may name only http and https URLs`,
      `${origin.url(tone)}: the server answered 404 Not Found`,
      "local:track:a.mp3: a remote playlist may name only http and https URLs",
    ]);
  });

  test("does not skip an entry that may come at a retry", async () => {
    const routes = { "/a": status(503), "/b": file(show) };
    expect(await remote("/a\n/b", routes, { order: "sequential" })).toMatchObject({
      items: [],
      problems: [{ retryAfterMs: 0 }],
    });
  });

  test("that is really a live stream is not read to its end", async () => {
    expect((await remote("", { "/lists/x": endless(show) })).reasons).toContain(
      '"http" or "stream"',
    );
  });

  test("that is a login page says so", async () => {
    expect((await remote("", { "/lists/x": loginPage })).reasons).toContain("such as a login page");
  });

  test("relays a live entry only if it is told for how long", async () => {
    const routes = { "/live": endless(show, { "icy-name": "Radio" }) };
    expect((await remote("/live", routes)).reasons).toContain('use the kind "stream"');
    expect((await remote("/live", routes, { duration: "1h" })).items).toMatchObject([
      { type: "stream", durationSeconds: 3600 },
    ]);
  });

  const hls = "#EXTM3U\n#EXT-X-TARGETDURATION:6\n#EXTINF:6.0,\n1.ts\n#EXTINF:4.5,\n2.ts\n";
  test.each([
    [`${hls}#EXT-X-ENDLIST`, {}, 10.5],
    [hls, { duration: 60 }, 60],
    ["#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=64000\nlow.m3u8", { duration: 60 }, 60],
  ])(
    "HLS %# is one stream, and its segments are left alone",
    async (content, fields, durationSeconds) => {
      const { items, origin, url } = await remote(content, {}, fields);
      expect(items).toMatchObject([{ type: "stream", location: url, durationSeconds }]);
      expect(origin.requests()).toHaveLength(1);
    },
  );

  test.each([
    [hls, 'a live HLS stream, not a file; use the kind "stream"'],
    [`${hls}#EXTINF:1,\nfile:///music/a.mp3\n#EXT-X-ENDLIST`, "other than http and https URLs"],
  ])("HLS %# is refused", async (content, reason) => {
    expect(await remote(content)).toMatchObject({
      items: [],
      reasons: expect.stringContaining(reason),
    });
  });
});
