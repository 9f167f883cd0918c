import { once } from "node:events";
import { beforeAll, expect, test } from "vitest";
import { ROLES } from "../../src/shared/access/accounts.js";
import { operations } from "../../src/web/api/table.js";
import { startStation, type TestStation } from "../support/index.js";
import { rpcClient } from "../support/rpc-client.js";

let station: TestStation;
const as = { nobody: {} };
const script = { kind: "script", name: "pick" };
const later = { kind: "single", timestamp: "2090-01-01" };
const v1 = (role, method, path, body?) => station.api(method, `/api/v1${path}`, body, as[role]);

async function logIn(name, password) {
  const reply = await v1("nobody", "POST", "/session", { name, password });
  return { ...reply, cookie: { cookie: reply.headers.get("set-cookie")?.split(";")[0] } };
}

beforeAll(async () => {
  station = await startStation({ roles: ["web"] });
  const { stdout } = await station.run(["token", "add", "admin", "--role", "admin"]);
  expect(stdout).toMatch(/^\S+\n$/);
  as.admin = { authorization: `Bearer ${stdout.trim()}` };
  for (const role of ["viewer", "editor"]) {
    as[role] = {
      authorization: `Bearer ${(await v1("admin", "POST", "/tokens", { name: role, role })).body.token}`,
    };
  }
});

/** Written apart from the table, so that a wrong role there fails here. */
function leastRole(method, path) {
  if (path === "/api/v1/session") return "nobody";
  if (/^\/api\/v1\/(accounts|tokens|changes)|^\/queues|scripts/.test(path)) return "admin";
  if (/\/(refresh|suggestions|previews?|uploads?)\b/.test(path)) return "editor";
  return method === "GET" || /\/(rings|simulate)$/.test(path) ? "viewer" : "editor";
}

function refusal(role, needed) {
  if (needed === "nobody" || ROLES.indexOf(role) >= ROLES.indexOf(needed)) return undefined;
  return role === "nobody" ? 401 : 403;
}

const OTHER_ROUTES = [
  ...[
    "/api/",
    "/api/refresh",
    "/rpc/refresh",
    "/api/audiospec",
    "/api/eventsenabled",
    "/api/debug/running",
    "/metrics",
    "/queues",
    "/queues/api/queues",
  ].map((path) => ["GET", path]),
  ["PUT", "/api/audiospec"],
  ["DELETE", "/api/audiospec"],
  ["PUT", "/api/eventsenabled"],
  ["POST", "/api/eventsenabled/toggle"],
  ["POST", "/db/api/alarm/9999/actions"],
  ["PUT", "/queues/api/queues/filler/resume"],
];

test.each(["nobody", ...ROLES])(
  "every route and method lets %s do just what that role may",
  async (role) => {
    const routeOf = ({ method, path }) => [method, `/api/v1${path.replace(/:\w+/g, "9999")}`];
    const bodyOf = (path) => (path.endsWith("/simulate") ? { hours: 0.1 } : {});
    for (const [method, path] of [...operations.map(routeOf), ...OTHER_ROUTES]) {
      const { status } = await station.api(
        method,
        path,
        method === "GET" ? undefined : bodyOf(path),
        as[role],
      );
      expect
        .soft([401, 403].includes(status) ? status : undefined, `${method} ${path}`)
        .toBe(refusal(role, leastRole(method, path)));
      expect.soft(status, `${method} ${path}`).toBeLessThan(500);
    }

    if (role === "nobody") return expect(rpcClient(station.url)).rejects.toThrow("401");
    const { call } = await rpcClient(station.url, as[role]);
    for (const operation of operations.filter((one) => "run" in one)) {
      const { error } = await call(operation.name, bodyOf(operation.path));
      expect
        .soft(error?.data.status === 403 ? 403 : undefined, operation.name)
        .toBe(refusal(role, leastRole(...routeOf(operation))));
    }
  },
);

test("the health checks need no login", async () => {
  for (const path of ["/healthz", "/readyz"])
    expect((await station.api("GET", path)).status).toBe(200);
});

test("only an admin can bring a script on air, however it is wrapped", async () => {
  const stored = (await v1("admin", "POST", "/actions", script)).body.id;
  const plain = (await v1("editor", "POST", "/actions", { kind: "mpd" })).body.id;
  const alarm = (await v1("editor", "POST", "/alarms", later)).body.id;
  const hidden = {
    kind: "mpd",
    fallback: { kind: "mpd", fallback: { ...script, kind: " Script " } },
  };
  const attempts = [
    ["POST", "/actions", hidden],
    ["PATCH", `/actions/${plain}`, { fallback: script }],
    ["PATCH", `/actions/${stored}`, { args: ["other"] }],
    ["POST", "/events", { alarm: later, actions: [hidden] }],
    ["POST", "/events", { alarm: later, actions: [stored] }],
    ["POST", "/alarms", { ...later, actions: [String(stored)] }],
    ["PATCH", `/alarms/${alarm}`, { actions: [stored] }],
    ["PUT", "/filler", { spec: hidden }],
    ["POST", "/dayparts", { start: "08:00", end: "09:00", sources: [{ spec: hidden }] }],
    ["POST", "/play", { spec: hidden }],
    ["POST", "/play", { action_id: stored }],
  ];
  for (const attempt of attempts) {
    expect((await v1("editor", ...attempt)).status, JSON.stringify(attempt)).toBe(403);
    expect((await v1("admin", ...attempt)).status, JSON.stringify(attempt)).toBeLessThan(300);
  }
});

test("a viewer sees no secret, and neither does the record of changes", async () => {
  const spec = { kind: "http", urls: ["http://user:hunter2@127.0.0.1:1/a?token=hunter2"] };
  const { id } = (await v1("editor", "POST", "/actions", spec)).body;
  await v1("admin", "POST", "/accounts", {
    name: "night",
    role: "viewer",
    password: "hunter2hunter2",
  });

  expect((await v1("editor", "GET", `/actions/${id}`)).body.urls).toEqual(spec.urls);
  const changes = (await v1("admin", "GET", "/changes?limit=2")).body.items;
  expect(changes).toMatchObject([
    { who: "token admin", operation: "accounts.create", detail: { name: "night" } },
    { who: "token editor", operation: "actions.create", detail: { id } },
  ]);
  const seen = [
    changes,
    (await v1("viewer", "GET", "/actions")).body,
    await station.database.query("SELECT * FROM accounts"),
    station.logs(),
  ];
  expect(JSON.stringify(seen)).not.toContain("hunter2");
  expect(JSON.stringify(await station.database.query("SELECT * FROM tokens"))).not.toContain(
    as.admin.authorization.slice(-20),
  );
});

test("a session works from the station's own pages alone, and ends with its account", async () => {
  expect(
    (
      await station.run(["user", "add", "Morning", "--role", "editor"], {
        stdin: "correct horse\r\n",
      })
    ).code,
  ).toBe(0);
  expect((await station.run(["user", "list"])).stdout).toMatch(/^morning +editor/m);
  const { headers, cookie } = await logIn("MORNING", "correct horse");
  expect(headers.get("set-cookie")).toMatch(/HttpOnly; SameSite=Lax/);
  const refresh = async (more) =>
    (await station.api("POST", "/api/v1/refresh", {}, { ...cookie, ...more })).status;
  expect(await refresh({ origin: station.url })).toBe(200);
  expect(await refresh({ origin: "https://evil.example" })).toBe(403);
  await expect(
    rpcClient(station.url, { ...cookie, origin: "https://evil.example" }),
  ).rejects.toThrow("403");
  const closed = once((await rpcClient(station.url, cookie)).socket, "close");

  await station.run(["user", "remove", "morning"]);

  expect((await closed)[0]).toBe(1008);
  expect(await refresh({})).toBe(401);
});

test("removing a token closes its sockets", async () => {
  const { token } = (await v1("admin", "POST", "/tokens", { name: "brief", role: "viewer" })).body;
  const closed = once(
    (await rpcClient(station.url, { authorization: `Bearer ${token}` })).socket,
    "close",
  );
  await v1("admin", "DELETE", "/tokens/brief");
  expect((await closed)[0]).toBe(1008);
});

test("logins are rate-limited, even with the right password", async () => {
  await v1("admin", "POST", "/accounts", {
    name: "guessed",
    role: "viewer",
    password: "the right one",
  });
  for (let attempt = 0; attempt < 5; attempt++)
    expect((await logIn("guessed", "wrong")).status).toBe(401);
  const { status, headers } = await logIn("guessed", "the right one");
  expect(status).toBe(429);
  expect(Number(headers.get("retry-after"))).toBeGreaterThan(0);
});

test("PUBLIC_NOW_PLAYING opens that one answer to other sites", async () => {
  const open = await startStation({
    roles: ["web"],
    database: station.database,
    settings: { PUBLIC_NOW_PLAYING: true },
  });
  const { status, headers, body } = await open.api("GET", "/api/v1/now-playing", undefined, {
    origin: "https://radio.example",
  });
  expect([status, headers.get("access-control-allow-origin"), body.playing]).toEqual([
    200,
    "*",
    false,
  ]);
  expect((await open.api("GET", "/api/v1/now")).status).toBe(401);
});
