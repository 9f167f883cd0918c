import axe from "axe-core";
import type { Browser } from "playwright-core";
import { beforeAll, expect, test } from "vitest";
import { startStation, type TestStation, toneFolder, waitFor } from "../support/index.js";
import { PHONE, showsText, startBrowser, visit } from "./browser.js";
import { addRoles } from "./roles.js";

const HOSTILE = '<img src=x onerror="alert(1)">';
const SECTIONS = [
  "on-air",
  "calendar",
  "events",
  "events/1",
  "actions",
  "filler",
  "history",
  "preview",
];
const PAGES = [
  ...SECTIONS,

  "calendar?view=month",
  "calendar?view=list",
  "actions/1",
  "history?tab=songs",
  "history?tab=alerts",
  "system",
  "system?tab=access",
  "system?tab=changes",
];

let station: TestStation;
let browser: Browser;

beforeAll(async () => {
  const music = await toneFolder([300, 400], {
    seconds: 150,
    tags: { title: HOSTILE, artist: HOSTILE },
  });
  const spec = { kind: "randomdir", paths: [music], nick: HOSTILE };
  const settings = { CONTINOUS_AUDIOSPEC: spec, TIMEZONE: noonZone(), MIN_PLAYLIST_LENGTH: 2 };
  [station, browser] = await Promise.all([startStation({ settings }), startBrowser()]);
  const { admin } = await addRoles(station.api);
  for (const cron_format of ["0 8,20 * * *", "5 20 * * *"]) {
    await admin("POST", "/events", {
      alarm: { kind: "cron", cron_format, nick: HOSTILE },
      actions: [spec],
    });
  }
  await admin("POST", "/dayparts", {
    nick: HOSTILE,
    start: "06:00",
    end: "10:00",
    sources: [{ spec }],
  });
  await admin("POST", "/play", {
    nick: HOSTILE,
    grace: 0,
    spec: { kind: "static", paths: [`/${HOSTILE}`] },
  });
  await waitFor(async () =>
    (await admin("GET", "/alerts")).body.items.some(({ kind }) => kind === "event"),
  );
  await waitFor(async () => (await admin("GET", "/history")).body.items.length > 0);
});

/** A zone in which "today" does not change while the tests run. */
function noonZone() {
  const hours = new Date().getUTCHours() - 12;
  return `Etc/GMT${hours < 0 ? "" : "+"}${hours}`;
}

/** Follows a link, as a user would, which is quicker than loading the console again. */
async function open({ page, settled }, address) {
  await page.evaluate((href) => {
    const link = document.body.appendChild(Object.assign(document.createElement("a"), { href }));
    link.click();
    link.remove();
    return new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
  }, address);
  await settled();
}

/** All of axe's rules in the light theme, and in the dark one those that colours can affect. */
async function findings(page, where) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const found = [];
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    const runOnly = colorScheme === "dark" ? ["color-contrast", "link-in-text-block"] : undefined;
    const violations = await page.evaluate(
      async (runOnly) =>
        (
          await window.axe.run({
            ...(runOnly && { runOnly }),
            resultTypes: ["violations"],
            preload: false,
          })
        ).violations,
      runOnly,
    );
    for (const { id, impact, nodes } of violations) {
      if (["serious", "critical"].includes(impact))
        found.push(`${where}, ${colorScheme}: ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
    }
  }
  return found;
}

test("every page passes axe in both themes, shows names as text, and stays on its host", {
  timeout: 240_000,
}, async () => {
  const visitor = await visit(browser, station.url);
  const { page, faults, button, logIn, settled } = visitor;
  await settled();
  const found = await findings(page, "login");
  await logIn("admin");
  await page.locator(".shell").waitFor();
  for (const address of PAGES) {
    await open(visitor, address);
    if (SECTIONS.includes(address)) await showsText(page.locator("main"), HOSTILE);
    expect(await page.locator("main img").count(), address).toBe(0);
    found.push(...(await findings(page, address)));
  }
  for (const [address, name] of [
    ["on-air", "Play now"],
    ["filler", "New daypart"],
  ]) {
    await open(visitor, address);
    await button(name).click();
    await page.getByRole("dialog").locator("form").waitFor();
    found.push(...(await findings(page, name)));
    await page.keyboard.press("Escape");
    await waitFor(() => button(name).evaluate((opener) => opener === document.activeElement));
  }
  expect(found).toEqual([]);
  expect(faults).toEqual([]);
});

test("every page fits a phone, in Italian", { timeout: 240_000 }, async () => {
  const visitor = await visit(browser, station.url, PHONE);
  const { page, faults, button, field, link } = visitor;
  await button("Italiano").click();
  await field("Nome").fill("admin");
  await field("Password").fill("correct horse");
  await button("Accedi").click();
  await link("Calendario").waitFor();
  for (const address of PAGES) {
    await open(visitor, address);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), address).toBe(375);
  }
  await open(visitor, "events");
  await showsText(page.locator("main"), "Ogni giorno alle 08:00 e 20:00");
  expect(await page.getAttribute("html", "lang")).toBe("it");
  expect(faults).toEqual([]);
});
