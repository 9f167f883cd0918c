import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { Browser } from "playwright-core";
import { beforeAll, expect, test } from "vitest";
import {
  freePort,
  onCleanUp,
  startStation,
  type TestStation,
  toneFile,
  toneFolder,
  waitFor,
} from "../support/index.js";
import { showsText, startBrowser, visit } from "./browser.js";
import { addRoles, type Roles } from "./roles.js";

let station: TestStation;
let browser: Browser;
let roles: Roles;

beforeAll(async () => {
  const music = await toneFolder([300, 400], { seconds: 60 });
  const streamed = readFileSync(await toneFile({ pitch: 600, seconds: 60, format: "mp3" }));
  const port = await freePort();
  const stream = createServer((_, response) =>
    response.setHeader("content-type", "audio/mpeg").write(streamed),
  );
  await once(stream.listen(port, "127.0.0.1"), "listening");
  onCleanUp(() => stream.close().closeAllConnections());
  const settings = {
    TIMEZONE: "Asia/Kolkata",
    CONTINOUS_AUDIOSPEC: { kind: "randomdir", paths: [music] },
    STREAM_URL: `http://0.0.0.0:${port}/`,
  };
  [station, browser] = await Promise.all([startStation({ settings }), startBrowser()]);
  roles = await addRoles(station.api);
});

test("an editor logs in, makes a show, and sees it in the calendar, on air and in the history", async () => {
  const audio = await toneFile({ pitch: 900, seconds: 60, tags: { title: "Episode one" } });
  const { page, faults, button, link, field, logIn } = await visit(
    browser,
    `${station.url}/events`,
  );
  await logIn("editor", "not the password");
  await showsText(page.getByRole("alert"), "The name or the password is wrong.");
  await logIn("editor");
  await showsText(page.locator("main"), "No events yet");

  await link("New event").click();
  await field("Name").first().fill("Harbour stories");
  await page.locator("input[type=file]").setInputFiles(audio);
  await waitFor(async () => (await field("Paths 1").inputValue()).endsWith("/uploads/900.flac"));
  await field("Date and time").fill("2040-03-05T21:30");
  await page.getByRole("radio", { name: "On the second" }).check();
  await showsText(field("Next rings"), "Once, on 5 Mar 2040 at 21:30");
  await button("Save").click();
  await link("Harbour stories").waitFor();

  await page.goto(`${station.url}/calendar?date=2040-03-05`);
  await page.locator(".tile", { hasText: "Harbour stories" }).click();
  await showsText(page.getByRole("dialog"), "Mon 5 Mar 2040, 21:30");
  await button("Move…").click();
  // A busy machine may be slower than the time allowed, and the move is then refused as past.
  for (const aheadMs of [3000, 10_000, 30_000]) {
    const wall = new Date(Date.now() + 5.5 * 3_600_000 + aheadMs).toISOString().slice(0, 19);
    await field("New time").fill(wall.replace(/:00$/, ""));
    const [answer] = await Promise.all([
      page.waitForResponse(/\/move$/),
      button("Move this ring").click(),
    ]);
    if (answer.ok()) break;
    await page.getByText("has passed").waitFor();
  }

  await link("On air").click();
  await showsText(field("Now playing"), "Episode one");
  await showsText(field("Now playing"), "Harbour stories");
  await waitFor(() => station.pcm.segments().some(({ pitch }) => pitch === 900));

  const [{ at }] = (await roles.viewer("GET", "/occurrences?state=aired")).body.items;
  await page.goto(`${station.url}/history?date=${at.slice(0, 10)}`);
  await showsText(page.getByRole("row", { name: "Harbour stories" }), "Aired");
  await showsText(page.getByRole("row", { name: "Harbour stories" }), at.slice(11, 19));
  await button("Download CSV").click();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    link("Download the file").click(),
  ]);
  expect(readFileSync(await download.path(), "utf8")).toContain("Episode one");
  expect(faults).toEqual([]);
});

test("the buttons on air skip, pause events, override the filler, play now and listen", async () => {
  const { page, faults, button, field, logIn } = await visit(browser, station.url);
  await logIn("editor");
  const now = async () => (await roles.viewer("GET", "/now")).body;
  const before = await waitFor(async () => (await now()).current);
  await button("Skip").click();
  await waitFor(async () => (await now()).current.song_id !== before.song_id);

  await button("Pause events").click();
  await page.getByRole("dialog").getByRole("button", { name: "Pause events" }).click();
  await showsText(page.locator(".notices"), "Events are paused");
  expect((await now()).events_enabled).toBe(false);
  await button("Resume events").click();
  await waitFor(async () => (await now()).events_enabled);

  const folder = await toneFolder([500], { seconds: 60 });
  await button("Override the filler").click();
  await field("Paths 1").fill(folder);
  await button("Override").click();
  await showsText(page.getByRole("region", { name: "Up next" }), "500.flac");
  await button("End the override").click();
  await waitFor(async () => !(await roles.viewer("GET", "/filler")).body.overridden);

  await button("Play now").click();
  await field("Paths 1").fill(
    await toneFile({ pitch: 700, seconds: 60, tags: { title: "Notice" } }),
  );
  await page.getByRole("radio", { name: "On the second" }).check();
  await button("Put it on air").click();
  await showsText(field("Now playing"), "Notice");

  const [heard] = await Promise.all([
    page.waitForResponse(/\/api\/v1\/listen$/),
    button("Listen").click(),
  ]);
  expect([heard.status(), heard.headers()["content-type"]]).toEqual([200, "audio/mpeg"]);
  await button("Stop listening").click();
  expect(faults).toEqual([]);
});

test("a viewer is offered no change, and is sent away when the account is removed", async () => {
  const { page, button, link, field, logIn, settled } = await visit(browser, station.url);
  await logIn("viewer");
  await field("Now playing").waitFor();
  expect(await button(/Skip$|Play now|Pause events|Override/).count()).toBe(0);

  const event = {
    alarm: { kind: "cron", cron_format: "0 3 1 1 *", nick: "New year" },
    actions: [{ kind: "mpd" }],
  };
  await roles.editor("POST", "/events", event);
  await link("Events").click();
  await link("New year").click();
  expect(await field("Cron expression").isDisabled()).toBe(true);
  expect(await button(/Save|Delete|Try it/).count()).toBe(0);
  await link("System").click();
  await settled();
  expect(await link(/Bull Board|Accounts and tokens/).count()).toBe(0);

  await roles.admin("DELETE", "/accounts/viewer");
  await page.waitForURL(/\/login\?next=%2Fsystem$/);
});

test("an admin makes a token, sees who did so, and logs out", async () => {
  const { page, button, link, field, logIn } = await visit(
    browser,
    `${station.url}/system?tab=access`,
  );
  await logIn("admin");
  await button("New token").click();
  await field("Name").fill("web site");
  await button("Make the token").click();
  const authorization = `Bearer ${await field("Token").inputValue()}`;
  const { body } = await station.api("GET", "/api/v1/session", undefined, { authorization });
  expect(body.caller).toMatchObject({ name: "token web site", role: "viewer" });
  await button("Done").click();

  await link("Changes").click();
  await showsText(page.locator(".change", { hasText: "Added a token: web site" }), "admin");
  await page.locator(".account").click();
  await button("Log out").click();
  await button("Log in").waitFor();
});

test("the console says when the station is away, and carries on when it is back", async () => {
  const { page, field, logIn } = await visit(browser, station.url);
  await logIn("editor");
  await field("Now playing").waitFor();
  await station.stop();
  await showsText(page.locator(".connection"), "Not connected");
  station.spawn("web");
  await page.getByText("Not connected").waitFor({ state: "hidden", timeout: 60_000 });
  await showsText(page.locator(".notices"), "No player is running");
});
