import { readFile } from "node:fs/promises";
import { beforeAll, describe, expect, test } from "vitest";
import { networkWorker, soundOf } from "../../../support/network-action.js";
import {
  FILE_DATE,
  file,
  inTurn,
  type Route,
  raw,
  redirect,
  startOrigin,
  status,
  toneBytes,
} from "../../../support/origin-server.js";

let show: Buffer;
let replacement: Buffer;
beforeAll(async () => {
  [show, replacement] = await Promise.all([toneBytes(440), toneBytes(660)]);
});

async function setUp(route: Route) {
  const origin = await startOrigin({ "/a": route });
  const worker = networkWorker();
  const sent = (name: string) => origin.requests("/a").map(({ headers }) => headers[name]);
  return { origin, worker, sent, fetch: () => worker.fetch(origin.url("/a")) };
}

describe("a broken transfer", () => {
  test.each(["etag", "date"] as const)(
    "resumes at once, by its %s, for as long as it gains",
    async (validator) => {
      const { fetch, sent } = await setUp(file(show, { validator, breakAfter: 12_000 }));
      expect((await fetch()).sounds).toEqual([soundOf(show)]);
      expect(sent("range")).toEqual([undefined, "bytes=12000-", "bytes=24000-"]);
      expect(sent("if-range")[1]).toMatch(validator === "date" ? FILE_DATE : /^"\w+"$/);
    },
  );

  test("resumes in a later round", async () => {
    const { fetch, sent } = await setUp(
      inTurn(file(show, { breakAfter: 9000 }), status(503, { "retry-after": 7 }), file(show)),
    );
    expect(await fetch()).toMatchObject({ items: [], problems: [{ retryAfterMs: 7000 }] });
    expect((await fetch()).sounds).toEqual([soundOf(show)]);
    expect(sent("range")).toEqual([undefined, "bytes=9000-", "bytes=9000-"]);
  });

  test("starts again if the file was replaced meanwhile", async () => {
    const { fetch, worker } = await setUp(
      inTurn(file(show, { breakAfter: 9000 }), file(replacement)),
    );
    expect((await fetch()).sounds).toEqual([soundOf(replacement)]);
    expect(worker.cacheFiles()).toHaveLength(2);
  });

  const part =
    (start: number, bytes: () => Buffer, headers = {}): Route =>
    (_, response) => {
      const range = `bytes ${start}-${bytes().length - 1}/${bytes().length}`;
      response.writeHead(206, { "content-range": range, ...headers }).end(bytes().subarray(start));
    };

  test.each([
    ["ignores If-Range", part(9000, () => replacement, { etag: '"new"' })],
    ["leaves a hole", part(9500, () => show)],
    ["refuses the range", status(416)],
  ])("starts again if the server %s", async (_, answer) => {
    const { fetch, sent } = await setUp(
      inTurn(file(show, { breakAfter: 9000 }), answer, file(replacement)),
    );
    expect((await fetch()).sounds).toEqual([soundOf(replacement)]);
    expect(sent("range")).toEqual([undefined, "bytes=9000-", undefined]);
  });

  test("takes a range that starts earlier than was asked", async () => {
    const { fetch } = await setUp(
      inTurn(
        file(show, { breakAfter: 9000 }),
        part(8192, () => show),
      ),
    );
    expect((await fetch()).sounds).toEqual([soundOf(show)]);
  });

  test("waits for a later round when it gains nothing", async () => {
    const noRanges: Route = (request, response) => {
      delete request.headers["if-range"];
      file(show, { breakAfter: 9000 })(request, response);
    };
    const { fetch, origin } = await setUp(noRanges);
    expect(await fetch()).toMatchObject({ items: [], problems: [{ retryAfterMs: 0 }] });
    expect(origin.statuses()).toEqual([200, 200]);
  });
});

describe("a short body is never aired", () => {
  const broke = [{ message: expect.stringContaining("broke before the end"), retryAfterMs: 0 }];

  test.each([
    ["a length", () => file(show, { validator: "none", breakAfter: 20_000 })],
    ["a weak ETag", () => file(show, { headers: { etag: 'W/"1"' }, breakAfter: 20_000 })],
    [
      "chunks",
      () =>
        raw("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n7fff", show.subarray(0, 19_998)),
    ],
  ])("with %s", async (_, route) => {
    const { fetch, worker } = await setUp(inTurn(route(), file(show)));
    expect(await fetch()).toMatchObject({ items: [], problems: broke });
    expect(worker.cacheFiles()).toEqual([]);
    expect((await fetch()).sounds).toEqual([soundOf(show)]);
  });

  test.each(["mp3", "ogg", "flac", "wav"])(
    "%s from a server that states no length at all",
    async (format) => {
      const whole = await toneBytes(440, { format, seconds: 6 });
      const half = whole.subarray(0, Math.round(whole.length * 0.7));
      const { fetch } = await setUp(
        inTurn(raw("HTTP/1.0 200 OK", half), raw("HTTP/1.0 200 OK", whole)),
      );
      expect(await fetch()).toMatchObject({ items: [], problems: broke });
      expect((await fetch()).sounds).toEqual([soundOf(whole)]);
    },
  );
});

describe("a copy in the cache", () => {
  test.each(["etag", "date"] as const)(
    "is checked by its %s, and not fetched again",
    async (validator) => {
      const { fetch, origin } = await setUp(file(show, { validator }));
      await fetch();
      expect((await fetch()).sounds).toEqual([soundOf(show)]);
      expect(origin.statuses()).toEqual([200, 304]);
    },
  );

  test.each(["etag", "none"] as const)(
    "gives way to a replacement (validator: %s)",
    async (validator) => {
      const { fetch, worker } = await setUp(
        inTurn(file(show, { validator }), file(replacement, { validator })),
      );
      const { items } = await fetch();
      expect((await fetch()).sounds).toEqual([soundOf(replacement)]);
      const inHand = await readFile(worker.spool.path(items[0]?.location ?? ""));
      expect(soundOf(inHand)).toBe(soundOf(show));
    },
  );

  test("gives way to a replacement made within the second of its date", async () => {
    const justChanged = { validator: "date", headers: { date: FILE_DATE } } as const;
    const { fetch } = await setUp(inTurn(file(show, justChanged), file(replacement, justChanged)));
    await fetch();
    expect((await fetch()).sounds).toEqual([soundOf(replacement)]);
  });

  test("gives way when the link leads to another file of the same date", async () => {
    const { fetch, origin } = await setUp(inTurn(redirect("/1"), redirect("/2")));
    origin.routes["/1"] = file(show, { validator: "date" });
    origin.routes["/2"] = file(replacement, { validator: "date" });
    await fetch();
    expect((await fetch()).sounds).toEqual([soundOf(replacement)]);
  });

  test("is not passed off as fresh when the server fails", async () => {
    const { fetch } = await setUp(inTurn(file(show), status(500)));
    await fetch();
    expect(await fetch()).toMatchObject({ items: [], problems: [{ retryAfterMs: 0 }] });
  });
});
