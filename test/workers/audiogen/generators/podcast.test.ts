import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import type { Item } from "../../../../src/shared/items/item.js";
import { type FeedItem, rss } from "../../../support/feed-xml.js";
import { networkWorker, parseSpec } from "../../../support/network-action.js";
import {
  file,
  inTurn,
  loginPage,
  redirect,
  startOrigin,
  status,
  toneBytes,
  withLogin,
} from "../../../support/origin-server.js";
import { toneFolder } from "../../../support/tone.js";

let show: Buffer;
beforeAll(async () => {
  show = await toneBytes(440);
});

const EPISODES: FeedItem[] = [
  { title: "undated", duration: "20:00" },
  { title: "feb", date: "1 Feb 2024", duration: 300 },
  { title: "impossible", date: "31 Feb 2024", duration: "1:00:00" },
  { title: "mar", date: "2024-03-01", duration: "10:00" },
  { title: "typo", date: "1 Jan 2204", duration: 900 },
  { title: "jan", date: "January 1, 2024" },
];

async function setUp(items = EPISODES, settings = {}) {
  const audio = Object.fromEntries(items.map(({ title }) => [`/${title}.mp3`, file(show)]));
  const origin = await startOrigin({ "/feed": file(rss(items)), ...audio });
  const worker = networkWorker(settings);
  const run = (fields = {}, ahead: Item[] = []) =>
    worker.run({ kind: "podcast", url: origin.url("/feed"), ...fields }, { ahead });
  return { origin, worker, run };
}

test.each([
  [{}, "undated"],
  [{ sort_by: "date", howmany: 9 }, "mar feb jan undated impossible typo"],
  [{ sort_by: "date", reverse: true, howmany: 9 }, "jan feb mar undated impossible typo"],
  [{ sort_by: "date", start: "1", howmany: 2 }, "feb jan"],
  [{ sort_by: "duration", howmany: 9 }, "feb mar typo undated impossible jan"],
  [{ reverse: true, howmany: 2 }, "jan typo"],
  [{ min_len: "10m", max_len: "20m", howmany: 9 }, "undated mar typo"],
  [{ sort_by: "date", reverse: false, min_len: "10m", max_len: "", start: 0 }, "mar"],
  [{ max_len: 5 }, "jan"],
])("%j takes %s", async (fields, titles) => {
  const { run } = await setUp();
  expect(await run(fields)).toMatchObject({ titles: titles.split(" "), problems: [] });
});

test("a random order is the same in each round", async () => {
  const { run } = await setUp();
  const { titles } = await run({ sort_by: "random", howmany: 6 });
  const inFeed = EPISODES.map(({ title }) => title);
  expect(titles).not.toEqual(inFeed);
  expect(titles.toSorted()).toEqual(inFeed.toSorted());
  expect((await run({ sort_by: "random", howmany: 6 })).titles).toEqual(titles);
});

test.each([
  [{ sort_by: "size" }, "sort_by: should be one of"],
  [{ min_len: "1h", max_len: "10m" }, "max_len: should not be less than min_len"],
  [{ url: "ftp://example.org/feed" }, "url: should be a URL"],
  [{ url: "www.example.org/feed" }, "url: should be a URL"],
])("%j is refused", (fields, message) => {
  expect(() => parseSpec({ kind: "podcast", url: "https://example.org/feed", ...fields })).toThrow(
    message,
  );
});

test.each([
  [loginPage, {}, "it is a web page, such as a login page, and not a feed"],
  [file(rss([])), {}, "the feed has no episode with audio"],
  [file(rss(EPISODES)), { start: 6 }, "min_len, max_len and start leave none of its 6 episodes"],
  [
    file(rss([{ title: "a", url: "file:///music/a.mp3" }])),
    {},
    "the feed has no episode with audio",
  ],
  [
    file(gzipSync(" ".repeat(1e6)), { headers: { "content-encoding": "gzip" } }),
    {},
    "it is larger than 100 kB (FEED_MAX_SIZE)",
  ],
])("feed %# yields nothing, and says why", async (route, fields, reason) => {
  const { origin, run } = await setUp([], { FEED_MAX_SIZE: "100kB" });
  origin.routes["/feed"] = route;
  expect((await run(fields)).problems).toEqual([{ message: `${origin.url("/feed")}: ${reason}` }]);
});

test.each([
  ["gzip", gzipSync],
  ["br", brotliCompressSync],
])("a feed that moved and comes as %s is read from its new place", async (encoding, pack) => {
  const { origin, run } = await setUp([]);
  origin.routes["/feed"] = redirect("/new/feed", 301);
  origin.routes["/new/feed"] = file(pack(rss([{ title: "a" }])), {
    headers: { "content-encoding": encoding },
  });
  origin.routes["/new/a.mp3"] = file(show);
  expect((await run()).items).toMatchObject([{ title: "a", origin: origin.url("/new/a.mp3") }]);
});

test("a later round fetches no episode again, though its URL's parameters change", async () => {
  const { origin, run } = await setUp([{ title: "a" }]);
  origin.routes["/feed"] = inTurn(
    ...[1, 2].map((t) => file(rss([{ title: "a", url: `a.mp3?t=${t}` }]))),
  );
  for (const _ of [1, 2, 3]) expect((await run()).titles).toEqual(["a"]);
  expect(origin.statuses("/feed")).toEqual([200, 200, 304]);
  expect(origin.statuses("/a.mp3")).toEqual([200, 304, 304]);
});

test("the feed's login goes to its own host, and to no other", async () => {
  const cdn = await startOrigin({ "/b.mp3": file(show) });
  const feed = rss([{ title: "a" }, { title: "b", url: cdn.url("/b.mp3") }]);
  const origin = await startOrigin({
    "/feed": withLogin("dj:secret", file(feed)),
    "/a.mp3": withLogin("dj:secret", file(show)),
  });
  const url = origin.url("/feed").replace("//", "//dj:secret@");
  const result = await networkWorker().run({ kind: "podcast", url, howmany: 2 });
  expect(result.titles).toEqual(["a", "b"]);
  expect(cdn.requests()[0]?.headers.authorization).toBeUndefined();
  expect(JSON.stringify(result)).not.toContain("secret");
});

test("an older episode does not stand in for the latest", async () => {
  const { origin, run } = await setUp();
  origin.routes["/mar.mp3"] = status(404);
  expect(await run({ sort_by: "date" })).toMatchObject({
    items: [],
    reasons: expect.stringContaining("mar.mp3"),
  });
});

test("a local feed may name local files", async () => {
  const dir = await toneFolder([440]);
  writeFileSync(join(dir, "feed.xml"), rss([{ title: "a", url: "440.flac" }]));
  for (const url of [join(dir, "feed.xml"), `file://${dir}/feed.xml`]) {
    const { items } = await networkWorker().run({ kind: "podcast", url });
    expect(items).toMatchObject([{ title: "a", origin: join(dir, "440.flac") }]);
  }
});

describe("unplayed", () => {
  const fields = { unplayed: true, sort_by: "date" };

  test("passes over what is ahead, until nothing is left", async () => {
    const { run } = await setUp();
    const first = await run(fields);
    expect((await run(fields)).titles).toEqual(["mar"]);
    const rest = await run({ ...fields, howmany: 9 }, first.items);
    expect(rest.titles).toEqual(["feb", "jan", "undated", "impossible", "typo"]);
    expect((await run(fields, [...first.items, ...rest.items])).reasons).toContain(
      "every episode has aired",
    );
  });

  test("passes over an episode that is gone, but waits for one that may come", async () => {
    const { origin, run } = await setUp();
    origin.routes["/mar.mp3"] = inTurn(status(503), status(404));
    expect(await run(fields)).toMatchObject({ items: [], problems: [{ retryAfterMs: 0 }] });
    expect((await run(fields)).titles).toEqual(["feb"]);
  });
});
