import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { beforeAll, expect, test } from "vitest";
import { CONSOLE_DIR } from "../../src/web/console-files.js";
import { freePort, onCleanUp, startStation, type TestStation } from "../support/index.js";
import { showsText, startBrowser, visit } from "./browser.js";
import { addRoles, type Roles } from "./roles.js";

const HTML = { accept: "text/html" };

let station: TestStation;
let roles: Roles;
let refusedWhileOpen: number[];

beforeAll(async () => {
  const settings = {
    ROUTE_PREFIX: "/radio",
    HOME_URL: "/db/calendar",
    STREAM_URL: "https://stream.example/live",
  };
  station = await startStation({ settings, roles: ["web"] });
  const fromAfar = { "x-forwarded-for": "192.0.2.1" };
  refusedWhileOpen = await Promise.all(
    ["/", "/login", "/events"].map(
      async (path) => (await station.api("GET", path, undefined, fromAfar)).status,
    ),
  );
  roles = await addRoles(station.api);
});

/** A proxy that serves the station under /radio, and takes that off before passing a request on. */
async function strippingProxy() {
  const target = { host: "127.0.0.1", port: station.settings.HTTP_PORT };
  const stripped = (url) =>
    /^\/radio(\/|$)/.test(url) ? url.slice(6) || "/" : "/outside-the-prefix";
  const proxy = createServer((asked, answer) => {
    const passed = request(
      { ...target, method: asked.method, path: stripped(asked.url), headers: asked.headers },
      (reply) => reply.pipe(answer.writeHead(reply.statusCode, reply.headers)),
    );
    asked.pipe(passed.on("error", () => answer.destroy()));
  });
  proxy.on("upgrade", (asked, socket) => {
    const onward = connect(target);
    const headers = Object.entries(asked.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    onward.write(`GET ${stripped(asked.url)} HTTP/1.1\r\n${headers.join("")}\r\n`);
    socket
      .on("error", () => onward.destroy())
      .pipe(onward.on("error", () => socket.destroy()))
      .pipe(socket);
  });
  const port = await freePort();
  await once(proxy.listen(port, "127.0.0.1"), "listening");
  onCleanUp(() => proxy.close().closeAllConnections());
  return `http://127.0.0.1:${port}/radio`;
}

test("before the first account, no page is served to another machine", () => {
  expect(refusedWhileOpen).toEqual([403, 403, 403]);
});

test.each([
  ["/", "/db/calendar"],
  ["/db/", "/events"],
  ["/db/list", "/events"],
  ["/db/calendar", "/calendar"],
  ["/db/add/time", "/events/new"],
  ["/db/add/time/cron", "/events/new?kind=cron"],
  ["/db/add/audio", "/actions/new"],
  ["/db/add/audio/podcast", "/actions/new?kind=podcast"],
  ["/db/edit/time/7", "/events/7"],
  ["/db/edit/event/7", "/events/7"],
  ["/db/edit/audio/9", "/actions/9"],
  ["/view/status/running", "/on-air"],
])("%s leads to %s, after a login", async (old, page) => {
  const admitted = await station.api("GET", old, undefined, roles.headers.viewer);
  expect(admitted.headers.get("location")).toBe(`/radio${page}`);
  const stranger = await station.api("GET", old, undefined, HTML);
  expect(stranger.headers.get("location")).toBe(`/radio/login?next=${encodeURIComponent(old)}`);
  expect((await station.api("GET", old)).status).toBe(401);
});

test("without a login, only the login page's own files are served", async () => {
  const served = [];
  for (const name of readdirSync(`${CONSOLE_DIR}/assets`).filter((file) => file.endsWith(".js"))) {
    const { status } = await station.api("GET", `/assets/${name}`);
    expect([200, 401]).toContain(status);
    if (status === 200) served.push(name.split("-")[0]);
  }
  expect(served).toEqual(expect.arrayContaining(["base", "italian", "login"]));
  expect(served.filter((name) => ["index", "parts", "calendar", "system"].includes(name))).toEqual(
    [],
  );
  const outside = await station.api(
    "GET",
    "/assets/..%2Fmanifest.json",
    undefined,
    roles.headers.admin,
  );
  expect(outside.status).toBe(404);
});

test("the policy allows nothing from elsewhere but the station's stream", async () => {
  const policy = (await station.api("GET", "/login")).headers.get("content-security-policy");
  expect(policy).toContain("default-src 'none'; script-src 'self'; style-src 'self'");
  expect(policy.match(/\S*(:\/\/|\*|unsafe)[^;]*/g)).toEqual(["https://stream.example"]);
  expect((await roles.viewer("GET", "/console")).body.listen_url).toBe(
    "https://stream.example/live",
  );
});

test("a bookmark works, live, through a proxy that passes the prefix on or strips it", async () => {
  const browser = await startBrowser();
  for (const [index, url] of [station.url, await strippingProxy()].entries()) {
    const { page, faults, link, logIn, settled } = await visit(browser, `${url}/db/list`);
    await logIn("viewer");
    await page.waitForURL(`${url}/events`);
    await settled();
    await roles.editor("POST", "/alarms", {
      kind: "single",
      timestamp: "2040-01-01",
      nick: `Show ${index}`,
    });
    await link(`Show ${index}`).click();
    await page.reload();
    await showsText(page.locator("h1"), `Show ${index}`);
    expect(faults).toEqual([]);
  }

  const { page, logIn } = await visit(browser, `${station.url}/login?next=//../../healthz`);
  await logIn("viewer");
  await page.waitForURL(`${station.url}/calendar`);
});
