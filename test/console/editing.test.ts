import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { beforeAll, describe, expect, test } from "vitest";
import { startStation, type TestStation, tempDir, waitFor, writeTone } from "../support/index.js";
import { showsText, startBrowser, visit } from "./browser.js";

const PLUGIN = `
import { z } from ${JSON.stringify(import.meta.resolve("zod"))};
export default { actions: [{
  name: "weather", description: "Reads the forecast", generate: async () => {},
  schema: z.object({
    town: z.string().describe("Where it is for"),
    days: z.number(),
    voice: z.enum(["calm", "brisk"]).default("calm"),
    tides: z.boolean().default(false),
  }),
}] };`;

let station: TestStation;
let browser: Browser;
let library: string;
const api = (method, path, body?) => station.api(method, `/api/v1${path}`, body);
const addEvent = async (alarm, ...actions) =>
  (await api("POST", "/events", { alarm, actions })).body;
const relay = (duration) => ({ kind: "stream", url: `${station.url}/never-fetched`, duration });
const rings = async (id, after, count) =>
  (await api("POST", "/rings", { alarm: (await api("GET", `/alarms/${id}`)).body, after, count }))
    .body.rings;

beforeAll(async () => {
  library = tempDir();
  await writeTone(join(library, "shows/pilot.mp3"), {
    pitch: 500,
    seconds: 20,
    tags: { title: "Pilot" },
  });
  const plugin = join(tempDir(), "weather.mjs");
  writeFileSync(plugin, PLUGIN);
  const settings = {
    TIMEZONE: "Europe/Rome",
    PLUGINS: plugin,
    FILE_PATH_SUGGESTION: library,
    UI_CALENDAR_DATE_FMT: "eee dd LLL",
  };
  [station, browser] = await Promise.all([
    startStation({ settings, roles: ["web"] }),
    startBrowser(),
  ]);
});

describe("the event form", () => {
  test("says weekdays at 8 and 13:30 without cron, and finds and plays a file by keyboard", async () => {
    const { page, faults, button, link, field } = await visit(browser, `${station.url}/events/new`);
    await field("Name").first().fill("Bulletin");
    await page.getByRole("radio", { name: "Weekly" }).check();
    for (const day of ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"])
      await field(day).check();
    for (const day of ["Saturday", "Sunday"]) await field(day).uncheck();
    await field("Time 1").fill("08:00");
    await button("Add another").first().click();
    await field("Time 2").fill("13:30");
    await showsText(field("Next rings"), "On weekdays at 08:00 and 13:30");

    await field("Paths 1").press("ArrowDown");
    for (const offered of [`${library}/`, "shows/", "pilot.mp3"]) {
      await page.getByRole("option", { name: offered, exact: true }).waitFor();
      await page.keyboard.press("ArrowDown");
      await page.keyboard.press("Enter");
    }
    await button("Try it").click();
    await showsText(page.locator(".tried"), "Pilot");
    await waitFor(() => page.locator("audio").evaluate((audio) => audio.currentTime > 0));
    await button("Save").click();

    await link("Bulletin").click();
    expect(await field("Time 2").inputValue()).toBe("13:30");
    expect(await rings(page.url().split("/").at(-1), "2040-03-02T00:00", 3)).toEqual([
      "2040-03-02T08:00:00+01:00",
      "2040-03-02T13:30:00+01:00",
      "2040-03-05T08:00:00+01:00",
    ]);
    expect(faults).toEqual([]);
  });

  test("is made from a plugin's schema, and shows an error at its field", async () => {
    const { page, button, field } = await visit(browser, `${station.url}/db/add/audio/weather`);
    await field("Town").fill("Livorno");
    await field("Days").fill("many");
    await field("Voice").selectOption("brisk");
    await page.getByRole("switch", { name: "Tides" }).check();
    await button("Save").click();
    await showsText(page.locator(".field", { has: field("Days") }), "Should be a number");
    await waitFor(() => field("Days").evaluate((input) => input === document.activeElement));
    expect(await field("Town").inputValue()).toBe("Livorno");

    await field("Days").fill("2");
    await button("Save").click();
    await page.waitForURL(/\/actions$/);
    expect((await api("GET", "/actions")).body.items.at(-1)).toMatchObject({
      kind: "weather",
      town: "Livorno",
      days: 2,
      voice: "brisk",
      tides: true,
    });
  });

  test("keeps unknown fields and values as written, reorders, and refuses an outdated save", async () => {
    const written = {
      kind: "frequency",
      interval: "86400",
      start: 2_000_000_000,
      weekdays: ["1", "3"],
      colour: { hue: 3 },
    };
    const alarm = await addEvent(written, { kind: "mpd", mood: "calm" }, relay(90));
    const { page, button, field } = await visit(
      browser,
      `${station.url}/db/edit/event/${alarm.id}`,
    );
    expect(await field("Start").inputValue()).toBe("2033-05-18T05:33:20");
    expect(await field("Length").inputValue()).toBe("1m 30s");
    await field("How many").fill("3");
    await button("Play Action 2 earlier").click();
    await button("Save").click();
    await page.waitForURL(/\/events$/);
    const [first, second] = alarm.actions;
    expect((await api("GET", `/alarms/${alarm.id}`)).body).toMatchObject({
      ...written,
      actions: [second, first],
    });
    expect((await api("GET", `/actions/${first}`)).body).toMatchObject({
      mood: "calm",
      howmany: 3,
    });
    expect((await api("GET", `/actions/${second}`)).body).toMatchObject({
      duration: 90,
      version: 1,
    });

    await page.goto(`${station.url}/events/${alarm.id}`);
    await field("Name").first().fill("Mine");
    await api("PATCH", `/alarms/${alarm.id}`, { nick: "Theirs", enabled: false });
    await button("Save").click();
    await showsText(page.getByRole("alert"), "Someone else changed this meanwhile");
    expect(await field("Name").first().inputValue()).toBe("Mine");
    expect((await api("GET", `/alarms/${alarm.id}`)).body.nick).toBe("Theirs");
  });
});

describe("the calendar, in a browser nine hours behind the station", () => {
  test("is in station time on both sides of a clock change, and marks overlaps", async () => {
    const span = { start: "2035-10-27T00:00", end: "2035-10-28T23:00" };
    await addEvent(
      { kind: "cron", cron_format: "0 20 * * *", nick: "Evening", ...span },
      relay("2h"),
    );
    await addEvent(
      { kind: "cron", cron_format: "30 2 * * *", nick: "Night", dst_overlap: "both", ...span },
      relay("10m"),
    );
    await addEvent(
      { kind: "single", timestamp: "2035-10-28T20:30:00Z", nick: "Guest" },
      relay("1h"),
    );
    await addEvent(
      {
        kind: "frequency",
        interval: "1h",
        nick: "Pips",
        start: "2035-10-27T06:00",
        end: "2035-10-27T12:00",
      },
      relay(5),
    );
    const { page, faults } = await visit(
      browser,
      `${station.url}/calendar?view=list&date=2035-10-27`,
    );
    await showsText(page.locator("main"), "Guest");
    const lines = await page.locator(".card h3, .card li").allInnerTexts();
    expect(lines.map((line) => line.replace(/\s+/g, " ")).slice(0, 8)).toEqual([
      "Sat 27 Oct",
      "02:30 Night 10 min",
      "20:00 Evening 2 h",

      "Sun 28 Oct",
      "02:30 Night 10 min",
      "02:30 Night 10 min",
      "20:00 Evening Overlaps 2 h",
      "21:30 Guest Overlaps 1 h",
    ]);

    await page.getByRole("radio", { name: "Week" }).check();
    const evenings = page.locator(".tile", { hasText: "Evening" });
    await waitFor(async () => {
      const [saturday, sunday, hour, next] = await Promise.all(
        [
          evenings.nth(0),
          evenings.nth(1),
          page.locator('[data-time="20:00:00"]').last(),
          page.locator('[data-time="22:00:00"]').last(),
        ].map((part) => part.boundingBox()),
      );
      return [saturday, sunday].every(
        ({ y, height }) => Math.abs(y - hour.y) < 3 && Math.abs(y + height - next.y) < 3,
      );
    });
    expect(await page.locator(".tile", { hasText: "Pips" }).count()).toBe(0);
    await page.getByRole("switch", { name: "Show frequent events" }).check();
    await waitFor(async () => (await page.locator(".tile", { hasText: "Pips" }).count()) === 7);
    expect(faults).toEqual([]);
  });

  test("moves one ring by dragging, skips another, and starts an event from a click", async () => {
    const alarm = await addEvent(
      { kind: "cron", cron_format: "0 16 * * 2,4", nick: "Talk", start: "2036-01-01" },
      relay("45m"),
    );
    const { page, faults, button, field } = await visit(
      browser,
      `${station.url}/calendar?date=2036-03-03`,
      { viewport: { width: 1280, height: 1600 } },
    );
    const talks = page.locator(".tile", { hasText: "Talk" });
    const slot = async (time) =>
      (await page.locator(`[data-time="${time}:00"]`).last().boundingBox()).y + 4;
    await talks.first().hover();
    const { x } = await talks.first().boundingBox();
    await page.mouse.move(x + 30, await slot("16:00"));
    await page.mouse.down();
    await page.mouse.move(x + 30, await slot("18:00"), { steps: 6 });
    await page.mouse.up();
    await showsText(page.getByRole("dialog"), "18:00");
    await button("Move this ring").click();
    await showsText(page.locator(".toast"), "Moved Talk");
    expect((await api("GET", "/alarms")).body.items.at(-1)).toMatchObject({
      kind: "single",
      nick: "Talk",
      timestamp: "2036-03-04T18:00:00+01:00",
      actions: alarm.actions,
    });

    await page.reload();
    await talks.last().press("Enter");
    await button("Skip this ring").click();
    await waitFor(async () => (await talks.count()) === 1);
    expect(await rings(alarm.id, "2036-03-03", 1)).toEqual(["2036-03-11T16:00:00+01:00"]);
    await button("Undo").click();
    await waitFor(async () => (await talks.count()) === 2);

    await page.mouse.click(x + 30, await slot("11:00"));
    expect(await field("Date and time").inputValue()).toBe("2036-03-04T11:00");
    expect(faults).toEqual([]);
  });
});

test("a daypart runs through midnight on the weekly grid, and the rotation is saved", async () => {
  const { page, button, field } = await visit(browser, `${station.url}/filler`);
  await button(/^Standard filler, Saturday/).click();
  const dialog = page.getByRole("dialog");
  await field("Name").first().fill("Dance");
  await field("Start").fill("20:00");
  await field("End").fill("03:00");
  await field("Paths 1").fill(library);
  await dialog.getByRole("button", { name: "Save" }).click();
  await button("Dance, Sunday 00:00–03:00").click();
  await field("End").fill("04:00");
  await dialog.getByRole("button", { name: "Save" }).click();
  await button("Dance, Sunday 00:00–04:00").waitFor();
  expect((await api("GET", "/dayparts")).body.items).toMatchObject([
    { weekdays: [6], start: "20:00", end: "04:00" },
  ]);

  await field("The same artist").fill("45m");
  await button("Save").click();
  await waitFor(async () => (await api("GET", "/rotation")).body.artist_separation === 2700);
});

test("the preview names a missing file, and asks before it goes through a crowded day", async () => {
  const span = { start: "2038-01-01T00:10", end: "2038-01-01T00:50" };
  await addEvent(
    { kind: "frequency", interval: "1m", nick: "Ident", ...span },
    { kind: "static", paths: [join(library, "shows/pilot.mp3")] },
  );
  await addEvent(
    { kind: "single", timestamp: "2038-01-01T18:00", nick: "Lost" },
    { kind: "static", paths: [join(library, "gone.mp3")] },
  );
  const { page, button } = await visit(browser, `${station.url}/preview?date=2038-01-01`);
  await showsText(
    page.getByRole("region", { name: "Timeline" }).locator("li", { hasText: "00:10:00" }),
    "Pilot",
  );
  await button("Rehearse the whole day").click();
  await showsText(page.getByRole("region", { name: "Warnings" }), "gone.mp3: it does not exist");
});
