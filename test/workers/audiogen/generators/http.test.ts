import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { networkWorker, parseSpec, soundOf } from "../../../support/network-action.js";
import {
  certificate,
  endless,
  file,
  inTurn,
  loginPage,
  NEVER,
  raw,
  redirect,
  startOrigin,
  status,
  toneBytes,
  withLogin,
} from "../../../support/origin-server.js";
import { waitFor } from "../../../support/wait-for.js";

let show: Buffer;
let other: Buffer;
beforeAll(async () => {
  [show, other] = await Promise.all([toneBytes(440), toneBytes(660, { format: "ogg" })]);
});

test("each URL is downloaded in order, and a dead one costs only itself", async () => {
  const origin = await startOrigin({ "/a": file(show), "/b": file(other) });
  const fractions: number[] = [];
  const { sounds, items, problems } = await networkWorker().run(
    { kind: "http", urls: ["/a", "/gone", "/b"].map(origin.url) },
    { progress: (fraction) => fractions.push(fraction) },
  );
  expect(sounds).toEqual([show, other].map(soundOf));
  expect(items.map(({ origin }) => origin)).toEqual(["/a", "/b"].map(origin.url));
  expect(items[1]?.durationSeconds).toBeCloseTo(2, 1);
  expect(problems).toEqual([
    { message: `${origin.url("/gone")}: the server answered 404 Not Found` },
  ]);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});

test.each([
  [{ urls: ["file:///music/a.mp3"] }, "urls.0: should be a URL that starts with http"],
  [{ urls: ["example.org/a.mp3"] }, "urls.0: should be a URL that starts with http"],
  [{ urls: [] }, "urls: should have at least one entry"],
  [{ headers: { Range: "bytes=0-1" } }, "headers: cannot set Range"],
  [{ headers: { "X-Key": "a\r\nb: c" } }, "headers.X-Key: should be one line"],
  [{ headers: "no colon" }, "headers: should be an object, or lines"],
])("%j is refused", (fields, message) => {
  expect(() => parseSpec({ kind: "http", urls: "http://example.org/", ...fields })).toThrow(
    message,
  );
});

describe("the content decides the format", () => {
  test.each(["mp3", "ogg", "opus", "flac", "wav", "m4a", "aac", "aiff"])(
    "%s served as a web page",
    async (format) => {
      const headers = { "content-type": "text/html" };
      const origin = await startOrigin({
        "/get.php": file(await toneBytes(440, { format }), { headers }),
      });
      const { items } = await networkWorker().fetch(origin.url("/get.php"));
      expect(items[0]?.location.split(".").at(-1)).toBe(format);
    },
  );

  test("a login page with status 200 fails with that reason, and the fallback airs", async () => {
    const origin = await startOrigin({ "/show.mp3": loginPage, "/spare": file(other) });
    const fallback = { kind: "http", urls: [origin.url("/spare")] };
    const { sounds, problems } = await networkWorker().fetch(origin.url("/show.mp3"), { fallback });
    expect(sounds).toEqual([soundOf(other)]);
    expect(problems).toEqual([
      { message: expect.stringContaining("a web page, such as a login page") },
    ]);
  });

  test.each([
    ['{"error": "quota exceeded"}', "sent text, not audio"],
    ["<rss><channel></channel></rss>", 'use the kind "podcast"'],
    ["#EXTM3U\na.mp3\n", 'use the kind "playlist"'],
    ["", "an empty file"],
    ["\x00\x01\x02".repeat(500), "it is not audio"],
  ])("content %# is refused with its cause", async (content, reason) => {
    const origin = await startOrigin({ "/a.mp3": file(content) });
    const { items, reasons } = await networkWorker().fetch(origin.url("/a.mp3"));
    expect(items).toEqual([]);
    expect(reasons).toContain(reason);
  });

  test("audio that is compressed unasked is unpacked", async () => {
    const origin = await startOrigin({
      "/a": file(gzipSync(show), { headers: { "content-encoding": "gzip" } }),
    });
    expect((await networkWorker().fetch(origin.url("/a"))).sounds).toEqual([soundOf(show)]);
  });
});

describe("a retry is asked for only where it can help", () => {
  const date = "Mon, 01 Jan 2024 10:00:00 GMT";
  test.each([
    [403, {}, undefined],
    [410, {}, undefined],
    [500, {}, 0],
    [503, { "retry-after": "soon" }, 0],
    [429, { "retry-after": "120" }, 120_000],
    [503, { date, "retry-after": date.replace("00:00", "00:45") }, 45_000],
  ])("status %d with %j", async (code, headers, retryAfterMs) => {
    const origin = await startOrigin({ "/a": status(code, headers) });
    const { problems } = await networkWorker().fetch(origin.url("/a"));
    expect(problems).toEqual([
      { message: expect.stringContaining(`answered ${code}`), retryAfterMs },
    ]);
    expect(origin.requests()).toHaveLength(1);
  });

  test("a server that is down", async () => {
    const origin = await startOrigin();
    origin.stop();
    const { problems } = await networkWorker().fetch(origin.url("/a"));
    expect(problems).toEqual([
      { message: expect.stringContaining("refused the connection"), retryAfterMs: 0 },
    ]);
  });

  test("a certificate that is not trusted", async () => {
    const origin = await startOrigin({ "/a": file(show) }, certificate());
    const { problems } = await networkWorker().fetch(origin.url("/a"));
    expect(problems).toEqual([{ message: expect.stringContaining("certificate is not trusted") }]);
  });
});

test("a long file arrives intact", async () => {
  const long = await toneBytes(440, { format: "wav", seconds: 60 });
  const origin = await startOrigin({ "/a": file(long, { breakAfter: 4_000_000 }) });
  expect((await networkWorker().fetch(origin.url("/a"))).sounds).toEqual([soundOf(long)]);
});

describe("limits", () => {
  test.each([
    ["never answers", () => () => {}, /no answer in 0.3 s|stopped answering/],
    [
      "stalls in the body",
      () => file(show, { holdUntil: NEVER, validator: "none" }),
      /stopped answering|no answer/,
    ],
  ])("a server that %s is given up", async (_, route, reason) => {
    const origin = await startOrigin({ "/a": route() });
    const worker = networkWorker({ DOWNLOAD_TIMEOUT: 0.3 });
    const { problems } = await worker.fetch(origin.url("/a"));
    expect(problems).toEqual([{ message: expect.stringMatching(reason), retryAfterMs: 0 }]);
    expect(worker.cacheFiles()).toEqual([]);
  });

  test("a server that trickles for ever is given up", async () => {
    const origin = await startOrigin({ "/a": endless(show, { "content-length": 1e8 }) });
    const { reasons } = await networkWorker({ DOWNLOAD_MAX_TIME: 0.3 }).fetch(origin.url("/a"));
    expect(reasons).toContain("longer than 0.3 s (DOWNLOAD_MAX_TIME)");
  });

  test.each([
    ["is stated", () => file(show, { holdUntil: NEVER }), /\(DOWNLOAD_MAX_SIZE\)$/],
    ["is not stated", () => endless(show, {}, 1e6), /use the kind "stream"/],
  ])("a file over the size limit is refused when its length %s", async (_, route, reason) => {
    const origin = await startOrigin({ "/a": route() });
    const worker = networkWorker({ DOWNLOAD_MAX_SIZE: "20kB" });
    const { problems, reasons } = await worker.fetch(origin.url("/a"));
    expect(problems).toEqual([{ message: expect.stringContaining("larger than 20 kB") }]);
    expect(reasons).toMatch(reason);
    expect(worker.cacheFiles()).toEqual([]);
  });

  test("an aborted action hangs up and leaves no lock", async () => {
    const origin = await startOrigin({ "/a": file(show, { holdUntil: NEVER }) });
    const worker = networkWorker();
    const stop = new AbortController();
    const spec = { kind: "http", urls: [origin.url("/a")] };
    await expect(
      worker.run(spec, { signal: stop.signal, progress: () => stop.abort() }),
    ).rejects.toThrow("aborted");
    await waitFor(() => origin.requests()[0]?.socket.destroyed);
    expect(worker.cacheFiles().filter((name) => name.endsWith(".lock"))).toEqual([]);
  });
});

describe("an endless stream stops early and says to use stream", () => {
  test.each([
    ["Icecast", () => endless(show, { "icy-name": "Radio" })],
    ["SHOUTcast 1", () => raw("ICY 200 OK\r\nicy-name: Radio", show)],
    ["HLS", () => file("#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\n1.ts\n")],
    ["a server that does not say what it is", () => endless(show)],
  ])("%s", async (_, route) => {
    const origin = await startOrigin({ "/live": route() });
    const worker = networkWorker({ DOWNLOAD_LIVE_CHECK: 1 });
    const { problems } = await worker.fetch(origin.url("/live"));
    expect(problems).toEqual([
      { message: expect.stringContaining('not a file; use the kind "stream"') },
    ]);
    expect(worker.cacheFiles()).toEqual([]);
  });

  test("a file on an Icecast server is no stream", async () => {
    const origin = await startOrigin({ "/a": file(show, { headers: { "icy-name": "Radio" } }) });
    expect((await networkWorker().fetch(origin.url("/a"))).sounds).toEqual([soundOf(show)]);
  });
});

describe("redirects and credentials", () => {
  test("relative redirects of every status are followed", async () => {
    const origin = await startOrigin({
      "/a/1": redirect("2", 301),
      "/a/2": redirect("../b/3?x=1", 302),
      "/b/3": redirect("/4", 303),
      "/4": redirect("5 5", 307),
      "/5%205": redirect(Buffer.from("é").toString("latin1"), 308),
      "/%c3%a9": file(show),
    });
    expect((await networkWorker().fetch(origin.url("/a/1"))).sounds).toEqual([soundOf(show)]);
  });

  test.each([
    ["/loop", "redirects more than 15 times"],
    ["file:///music/a.mp3", "not an http or https URL"],
  ])("a redirect to %s fails for good", async (location, reason) => {
    const origin = await startOrigin({ "/loop": redirect(location) });
    const { problems } = await networkWorker().fetch(origin.url("/loop"));
    expect(problems).toEqual([{ message: expect.stringContaining(reason) }]);
  });

  test("a cookie that a redirect sets comes back", async () => {
    const origin = await startOrigin({
      "/share": inTurn(
        status(302, { location: "/share", "set-cookie": "seen=1; Path=/" }),
        file(show),
      ),
    });
    await networkWorker().fetch(origin.url("/share"), { headers: { Cookie: "mine=2" } });
    expect(origin.requests().map(({ headers }) => headers.cookie)).toEqual([
      "mine=2",
      "mine=2; seen=1",
    ]);
  });

  test("a login works from the fields and from the URL, also after a redirect", async () => {
    const origin = await startOrigin({ "/b": withLogin("dj:p@ss wörd%", file(show)) });
    origin.routes["/a"] = redirect(origin.url("/b"));
    const worker = networkWorker();
    const inFields = await worker.fetch(origin.url("/a"), {
      username: "dj",
      password: "p@ss wörd%",
    });
    const inUrl = await worker.fetch(origin.url("/a").replace("//", "//dj:p@ss wörd%@"));
    expect([...inFields.sounds, ...inUrl.sounds]).toEqual([show, show].map(soundOf));
    expect(inUrl.items[0]?.origin).toBe(origin.url("/a"));

    const wrong = await worker.fetch(origin.url("/a?token=hunter2").replace("//", "//dj:hunter2@"));
    expect(wrong.reasons).toBe(
      `${origin.url("/a?token=***")}: the server answered 401 Unauthorized; check the username and password`,
    );
  });

  test("another host gets neither the login nor the headers", async () => {
    const cdn = await startOrigin({ "/b": file(show) });
    const origin = await startOrigin({ "/a": redirect(cdn.url("/b")) });
    const { sounds } = await networkWorker().fetch(origin.url("/a").replace("//", "//dj:secret@"), {
      headers: "X-Api-Key: 123\r\nUser-Agent: Radio One",
    });
    expect(sounds).toEqual([soundOf(show)]);
    expect(origin.requests()[0]?.headers).toMatchObject({
      "x-api-key": "123",
      authorization: "Basic ZGo6c2VjcmV0",
    });
    expect(cdn.requests()[0]?.headers).toEqual({
      accept: "*/*",
      "accept-encoding": "identity",
      connection: "close",
      host: `127.0.0.1:${cdn.port}`,
      "user-agent": "Radio One",
    });
  });

  test("a private address is refused on request, also after a redirect", async () => {
    const origin = await startOrigin({ "/inner": file(show) });
    origin.routes["/a"] = redirect(origin.url("/inner"));
    const byName = origin.url("/a").replace("127.0.0.1", "localhost");
    const strict = await networkWorker({ DOWNLOAD_REFUSE_PRIVATE: true }).fetch(byName);
    expect(strict.problems).toEqual([
      { message: expect.stringMatching(/localhost \(.+\) is a private address/) },
    ]);
    expect(origin.requests()).toEqual([]);

    const worker = networkWorker({
      DOWNLOAD_REFUSE_PRIVATE: true,
      DOWNLOAD_PRIVATE_HOSTS: "localhost",
    });
    expect((await worker.fetch(byName)).reasons).toContain("127.0.0.1 is a private address");
    expect(origin.requests().map(({ url }) => url)).toEqual(["/a"]);
  });
});
