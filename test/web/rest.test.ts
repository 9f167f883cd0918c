import { get } from "node:http";
import { beforeAll, expect, test } from "vitest";
import { startStation, type TestStation } from "../support/index.js";

let station: TestStation;
const api = (method, path, body?, headers?) => station.api(method, `/api/v1${path}`, body, headers);
const hourly = { kind: "frequency", interval: "1h", start: "2090-01-01T00:00" };
const count = async (table) =>
  Number((await station.database.query(`SELECT count(*) FROM ${table}`))[0].count);

beforeAll(async () => {
  station = await startStation({ roles: ["web"], settings: { TIMEZONE: "Europe/Rome" } });
});

test("an alarm is stored as written, changed field by field, and deleted", async () => {
  const created = await api("POST", "/alarms", { ...hourly, nick: "<b>è</b>", colour: "red" });
  const { id } = created.body;
  expect(created.status).toBe(201);
  expect(created.headers.get("location")).toBe(`/api/v1/alarms/${id}`);
  expect(created.body).toMatchObject({
    ...hourly,
    nick: "<b>è</b>",
    colour: "red",
    enabled: true,
    actions: [],
    next_ring: "2090-01-01T00:00:00+01:00",
  });

  const changed = await api("PATCH", `/alarms/${id}`, {
    ...created.body,
    enabled: false,
    colour: null,
  });
  expect(changed.body).toMatchObject({ id, enabled: false, next_ring: null, version: 2 });
  expect(changed.body).not.toHaveProperty("colour");
  expect((await api("GET", `/alarms/${id}`)).body).toEqual(changed.body);

  expect((await api("DELETE", `/alarms/${id}`)).status).toBe(204);
  expect(await api("GET", `/alarms/${id}`)).toMatchObject({
    status: 404,
    body: { detail: `there is no alarm ${id}` },
  });
});

test("an edit based on an outdated version is refused", async () => {
  const { body, headers } = await api("POST", "/actions", { kind: "mpd" });
  const basedOn = { "if-match": headers.get("etag") };
  expect((await api("PATCH", `/actions/${body.id}`, { howmany: 2 }, basedOn)).status).toBe(200);
  expect((await api("PATCH", `/actions/${body.id}`, { howmany: 3 }, basedOn)).status).toBe(412);
  expect((await api("DELETE", `/actions/${body.id}`, undefined, basedOn)).status).toBe(412);
  expect((await api("GET", `/actions/${body.id}`)).body.howmany).toBe(2);
});

test("deleting an action that is in use says which alarms use it", async () => {
  const { body } = await api("POST", "/events", {
    alarm: { ...hourly, nick: "news" },
    actions: [{ kind: "mpd" }],
  });
  expect(await api("DELETE", `/actions/${body.actions[0]}`)).toMatchObject({
    status: 409,
    body: { alarm_ids: [body.id], detail: expect.stringContaining(`alarm ${body.id} (news)`) },
  });
});

const nested = (depth) =>
  depth === 0 ? { kind: "mpd" } : { kind: "mpd", fallback: nested(depth - 1) };

test.each([
  ["/alarms", { kind: "cron", cron_format: "61 * * * *" }, "cron_format"],
  ["/alarms", { ...hourly, actions: [99_999] }, "actions"],
  ["/alarms", { ...hourly, filters: ["sometimes"] }, "filters.0.kind"],
  ["/alarms", { ...hourly, nick: "a\0b" }, "nick"],
  ["/actions", { kind: "static" }, "paths"],
  [
    "/actions",
    { kind: "mpd", fallback: { kind: "randomdir", paths: ["/x"], howmany: 0 } },
    "fallback.howmany",
  ],
  ["/actions", nested(9), Array(9).fill("fallback").join(".")],
  ["/events", { alarm: hourly, actions: [{ kind: "mpd" }, { kind: "tape" }] }, "actions.1.kind"],
  ["/events", { alarm: hourly, actions: [{ kind: "mpd" }, 99_999] }, "actions"],
  ["/events", { alarm: { kind: "single" }, actions: [{ kind: "mpd" }] }, "alarm.timestamp"],
  ["/play", { spec: { kind: "mpd" }, timing: "now" }, "timing"],
])("POST %s of %j names the field, and stores nothing", async (path, body, field) => {
  const stored = () => Promise.all(["alarms", "actions", "occurrences"].map(count));
  const before = await stored();
  const reply = await api("POST", path, body);
  expect(reply).toMatchObject({ status: 422, body: { status: 422, errors: [{ field }] } });
  expect(reply.headers.get("content-type")).toMatch(/^application\/problem\+json/);
  expect(await stored()).toEqual(before);
});

test.each([
  ["POST", "/alarms", '{\n"kind": single}', 400, /line 2, column 9/],
  ["POST", "/alarms", "[]", 422, /should be a JSON object/],
  [
    "POST",
    "/alarms",
    `{"a":${"[".repeat(100_000)}${"]".repeat(100_000)}, "kind": "single"}`,
    422,
    /nested/,
  ],
  ["POST", "/alarms", JSON.stringify({ nick: "x".repeat(1_100_000) }), 413, /limit of 1 MB/],
  ["GET", "/alarms?limit=1001", undefined, 422, /^limit: /],
  ["GET", "/alarms/99999999999", undefined, 422, /^id: /],
  ["GET", "/occurrences?cursor=x", undefined, 422, /^cursor: /],
  ["GET", "/history?from=yesterday", undefined, 422, /^from: /],
  ["PUT", "/alarms", undefined, 405, /takes GET, POST/],
  ["GET", "/nothing", undefined, 404, /nothing at/],
])("%s %s is refused clearly", async (method, path, body, status, detail) => {
  expect(await api(method, path, body)).toMatchObject({
    status,
    body: { detail: expect.stringMatching(detail) },
  });
});

test("the as-run log pages through equal instants, and its CSV cannot run a formula", async () => {
  await station.database.query(
    `INSERT INTO airings (id, started_at, played_seconds, origin, title, artist, isrc, source)
     SELECT gen_random_uuid(), '2026-01-01T12:00Z'::timestamptz + (n / 3) * interval '1 min', 12.5, '/m/' || n,
       '=1+1', 'Però, "Lui"', 'ITA012600001', 'filler' FROM generate_series(0, 599) n`,
  );
  const origins = [];
  for (let cursor = ""; cursor !== null; ) {
    const { body } = await api("GET", `/history?limit=100&order=desc&cursor=${cursor}`);
    origins.push(...body.items.map(({ origin }) => origin));
    cursor = body.next;
  }
  expect(new Set(origins).size).toBe(600);
  expect(origins).toHaveLength(600);
  expect(
    (await api("GET", "/history?from=2026-01-01T13:01:00+01:00&to=2026-01-01T13:02")).body.items,
  ).toHaveLength(3);

  const bytes = Buffer.from(await (await fetch(`${station.url}/api/v1/history.csv`)).arrayBuffer());
  const lines = bytes.toString().split("\r\n");
  expect(lines[0]).toBe(
    "\ufeffstarted_at,date,time,seconds_played,title,artist,album,isrc,source,event,origin",
  );
  expect(lines[1]).toMatch(
    /^2026-01-01T13:00:00\+01:00,2026-01-01,13:00:00,12.5,'=1\+1,"Però, ""Lui""",,ITA012600001,filler,,\/m\/\d$/,
  );
  expect(lines).toHaveLength(602);
});

test("openapi.json describes each route, and each kind", async () => {
  const { paths, components } = (await api("GET", "/openapi.json")).body;
  expect(Object.keys(paths["/api/v1/alarms/{id}"])).toEqual(["get", "patch", "delete"]);
  expect(paths["/api/v1/occurrences"].get.parameters.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["alarm_id", "from", "to", "limit", "cursor"]),
  );
  expect(components.schemas.Timespec.oneOf.map(({ title, required }) => [title, required])).toEqual(
    [
      ["single", ["kind", "timestamp"]],
      ["frequency", ["kind", "interval"]],
      ["cron", ["kind", "cron_format"]],
    ],
  );
  expect(components.schemas.Audiospec.oneOf).toHaveLength(9);
});

test.each([
  [{ host: "evil.example" }, 403],
  [{ host: "127.0.0.1.evil.example" }, 403],
  [{ origin: "https://evil.example" }, 403],
  [{ origin: "http://localhost:1" }, 403],
  [{ origin: "null" }, 403],
  [{ "sec-fetch-site": "cross-site", "sec-fetch-mode": "no-cors" }, 403],
  [{ "x-forwarded-for": "203.0.113.9" }, 403],
  [{ host: "localhost:9", origin: "http://localhost:9" }, 200],
])("with no account, a request with %j gets %i", async (headers, status) => {
  for (const path of ["/api/v1/now", "/api/audiospec", "/queues", "/metrics"]) {
    const answer = await new Promise((resolve) =>
      get(station.url + path, { headers }, (response) => resolve(response.resume().statusCode)),
    );
    expect(answer, path).toBe(status);
  }
});

test("with no account, it will not listen beyond loopback", async () => {
  const { code, stderr } = await station.run(["web"], { settings: { HTTP_ADDRESS: "0.0.0.0" } });
  expect(stderr).toMatch(/HTTP_ADDRESS is 0.0.0.0, but there is no account.*rigira user add/);
  expect(code).toBe(1);
});

test("a port that is taken is named", async () => {
  expect((await station.run(["web"])).stderr).toMatch(
    /another program uses that port; set RIGIRA_HTTP_PORT/,
  );
});
