import { mkdirSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { sweepCache } from "../../../../src/workers/audiogen/download/sweep-cache.js";
import { networkWorker, soundOf } from "../../../support/network-action.js";
import {
  file,
  gate,
  inTurn,
  type Route,
  startOrigin,
  status,
  toneBytes,
  withLogin,
} from "../../../support/origin-server.js";
import { waitFor } from "../../../support/wait-for.js";

let show: Buffer;
beforeAll(async () => {
  show = await toneBytes(440);
});

type Worker = ReturnType<typeof networkWorker>;

/** Fetches, and then lets go of the spool file as the station does once it has aired. */
async function air(worker: Worker, url: string) {
  const result = await worker.fetch(url);
  await worker.spool.remove(await worker.spool.names());
  return result;
}

function age(worker: Worker, seconds: number) {
  const then = Date.now() / 1000 - seconds;
  for (const name of worker.cacheFiles()) utimesSync(join(worker.cache, name), then, then);
}

test("the least recently used file is evicted", async () => {
  const origin = await startOrigin({ "/a": file(show), "/b": file(show), "/c": file(show) });
  const worker = networkWorker({ DOWNLOAD_CACHE_SIZE: show.length * 2.5 });
  await air(worker, origin.url("/a"));
  await air(worker, origin.url("/b"));
  age(worker, 60);
  await air(worker, origin.url("/a"));
  await air(worker, origin.url("/c"));
  await sweepCache(worker.spool, worker.settings);
  for (const path of ["/a", "/c", "/b"]) await air(worker, origin.url(path));
  expect(["/a", "/b", "/c"].map(origin.statuses)).toEqual([
    [200, 304, 304],
    [200, 200],
    [200, 304],
  ]);
});

test("a file larger than the cache stays in it until it has aired", async () => {
  const origin = await startOrigin({ "/a": file(show) });
  const worker = networkWorker({ DOWNLOAD_CACHE_SIZE: 0 });
  await worker.fetch(origin.url("/a"));
  await air(worker, origin.url("/a"));
  await sweepCache(worker.spool, worker.settings);
  expect(origin.statuses()).toEqual([200, 304]);
  expect(worker.cacheFiles()).toEqual([]);
});

test("a sweep removes what killed workers left, and nothing that is not its own", async () => {
  const origin = await startOrigin({ "/a": inTurn(file(show, { breakAfter: 9000 }), status(503)) });
  const worker = networkWorker();
  await worker.fetch(origin.url("/a"));
  expect(worker.cacheFiles()).toHaveLength(2);
  mkdirSync(join(worker.cache, `${"a".repeat(32)}.lock`));
  for (const name of [`${"b".repeat(32)}.01.data`, "notes.txt"])
    writeFileSync(join(worker.cache, name), "x");
  age(worker, 7200);
  await sweepCache(worker.spool, worker.settings);
  expect(worker.cacheFiles()).toEqual(["notes.txt"]);
});

test("a sweep leaves a running download alone", async () => {
  const { opened, open } = gate();
  const origin = await startOrigin({ "/a": file(show, { holdUntil: opened }) });
  const worker = networkWorker({ DOWNLOAD_CACHE_SIZE: 0 });
  const fetching = worker.fetch(origin.url("/a"));
  await waitFor(() => worker.cacheFiles().some((name) => name.endsWith(".data")));
  expect(await sweepCache(worker.spool, worker.settings)).toBe(0);
  open();
  expect((await fetching).sounds).toEqual([soundOf(show)]);
});

test.each([".data", ".json"])("a damaged %s file is fetched anew", async (ending) => {
  const origin = await startOrigin({ "/a": file(show) });
  const worker = networkWorker();
  await air(worker, origin.url("/a"));
  truncateSync(
    join(worker.cache, worker.cacheFiles().find((name) => name.endsWith(ending)) ?? ""),
    20,
  );
  expect((await worker.fetch(origin.url("/a"))).sounds).toEqual([soundOf(show)]);
  expect(worker.cacheFiles()).toHaveLength(2);
});

test.each(["etag", "none"] as const)(
  "actions that want one URL at once download it once (validator: %s)",
  async (validator) => {
    const { opened, open } = gate();
    const origin = await startOrigin({ "/a": file(show, { validator, holdUntil: opened }) });
    const worker = networkWorker();
    const all = Promise.all([1, 2, 3].map(() => worker.fetch(origin.url("/a"))));
    await waitFor(() => worker.cacheFiles().some((name) => name.endsWith(".data")));
    open();
    expect((await all).flatMap(({ sounds }) => sounds)).toEqual([show, show, show].map(soundOf));
    expect(origin.statuses().filter((code) => code === 200)).toHaveLength(1);
  },
);

test("what a login fetched is not handed to an action without it", async () => {
  const origin = await startOrigin({
    "/a": withLogin("dj:secret", file(show, { validator: "none" })),
  });
  const worker = networkWorker();
  const [allowed, refused] = await Promise.all([
    worker.fetch(origin.url("/a"), { username: "dj", password: "secret" }),
    worker.fetch(origin.url("/a")),
  ]);
  expect([allowed.items.length, refused.items.length]).toEqual([1, 0]);
});

test("connections to one origin are limited, and another origin does not wait", async () => {
  const { opened, open } = gate();
  let sending = 0;
  let most = 0;
  const counted: Route = async (request, response) => {
    most = Math.max(most, ++sending);
    await file(show, { holdUntil: opened })(request, response);
    sending--;
  };
  const busy = await startOrigin({ "/a": counted });
  const idle = await startOrigin({ "/a": file(show) });
  const worker = networkWorker({ DOWNLOAD_ORIGIN_CONNECTIONS: 2 });
  const all = Promise.all([1, 2, 3, 4, 5].map((n) => worker.fetch(busy.url(`/a?n=${n}`))));
  await waitFor(() => sending >= 2);
  expect((await worker.fetch(idle.url("/a"))).items).toHaveLength(1);
  open();
  expect((await all).flatMap(({ items }) => items)).toHaveLength(5);
  expect(most).toBe(2);
});

test("a file that cannot fit on the disk empties the cache, and fails clearly", async () => {
  const huge = file(show, { headers: { "content-length": 2 ** 52 } });
  const origin = await startOrigin({ "/small": file(show), "/huge": huge });
  const worker = networkWorker({ DOWNLOAD_MAX_SIZE: "8000TB" });
  await air(worker, origin.url("/small"));
  expect((await worker.fetch(origin.url("/huge"))).problems).toEqual([
    {
      message: `${origin.url("/huge")}: the spool's disk is full`,
      retryAfterMs: 0,
      untilGrace: true,
    },
  ]);
  expect(worker.cacheFiles()).toEqual([]);
});
