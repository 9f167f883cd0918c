import { beforeAll, expect, test } from "vitest";
import { networkWorker, parseSpec } from "../../../support/network-action.js";
import {
  endless,
  file,
  startOrigin,
  status,
  toneBytes,
  withLogin,
} from "../../../support/origin-server.js";

let show: Buffer;
beforeAll(async () => {
  show = await toneBytes(440);
});

const relay = (url: string, fields = {}, settings = {}) =>
  networkWorker(settings).run({ kind: "stream", url, duration: "1h", ...fields });

test("a relay needs a duration", () => {
  expect(() => parseSpec({ kind: "stream", url: "https://example.org/live" })).toThrow(
    "duration: is required",
  );
});

test("the login reaches MPD in the URL, and is not shown", async () => {
  const origin = await startOrigin({ "/live": withLogin("dj:p/w%", endless(show)) });
  const url = origin.url("/live");
  expect(await relay(url, { username: "dj", password: "p/w%" })).toMatchObject({
    items: [
      {
        type: "stream",
        location: url.replace("//", "//dj:p%2Fw%25@"),
        origin: url,
        durationSeconds: 3600,
      },
    ],
    problems: [],
  });
});

test("a source that is down is still relayed, with the fallback as its cover", async () => {
  const origin = await startOrigin({ "/live": status(503), "/spare": file(show) });
  const { items, problems } = await relay(origin.url("/live"), {
    fallback: { kind: "http", urls: origin.url("/spare") },
  });
  expect(items).toMatchObject([{ type: "stream", cover: [{ origin: origin.url("/spare") }] }]);
  expect(problems).toEqual([{ message: expect.stringContaining("was down before the ring") }]);
});

test("a playlist of mirrors gives the first that works", async () => {
  const origin = await startOrigin({
    "/listen.pls": file(
      "[playlist]\nFile1=file:///music/a.mp3\nFile2=/dead\nFile3=/more.m3u\nFile4=/last",
    ),
    "/more.m3u": file("#EXTM3U\nlive"),
    "/live": endless(show),
    "/last": endless(show),
  });
  expect(await relay(origin.url("/listen.pls"))).toMatchObject({
    items: [{ location: origin.url("/live"), origin: origin.url("/listen.pls") }],
    problems: [],
  });
});

test("a playlist that cannot be read now is asked for again", async () => {
  const origin = await startOrigin({ "/listen.pls": status(503) });
  expect((await relay(origin.url("/listen.pls"))).problems).toMatchObject([{ retryAfterMs: 0 }]);
});

test("a playlist that names itself ends", async () => {
  const origin = await startOrigin({ "/loop": file("#EXTM3U\nloop") });
  expect(await relay(origin.url("/loop"))).toMatchObject({
    items: [],
    reasons: expect.stringContaining("names no http"),
  });
});

test("a refused address is not handed to MPD", async () => {
  const origin = await startOrigin({ "/live": endless(show) });
  expect(await relay(origin.url("/live"), {}, { DOWNLOAD_REFUSE_PRIVATE: true })).toMatchObject({
    items: [],
    reasons: expect.stringContaining("is a private address"),
  });
});
