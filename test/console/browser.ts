import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, type Locator } from "playwright-core";
import { onCleanUp, tempDir, waitFor } from "../support/index.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
export const PASSWORD = "correct horse";
export const PHONE = { viewport: { width: 375, height: 740 }, isMobile: true, hasTouch: true };

export async function startBrowser(): Promise<Browser> {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const executablePath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(
    existsSync,
  );
  if (!executablePath) throw new Error("there is no chromium on PATH; install it");
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic", "--mute-audio"],
    env: { ...process.env, HOME: tempDir() },
  });
  onCleanUp(() => browser.close());
  return browser;
}

/** A new visitor. `faults` collects script errors, policy violations and requests to other hosts. */
export async function visit(browser: Browser, url: string, options: BrowserContextOptions = {}) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 900 },
    timezoneId: "America/Los_Angeles",
    ...options,
  });
  onCleanUp(() => context.close());
  context.setDefaultTimeout(30_000);
  const page = await context.newPage();
  const faults: string[] = [];
  const { host } = new URL(url);
  const noteHost = (asked: string) => {
    if (!asked.startsWith("data:") && new URL(asked).host !== host)
      faults.push(`asked for ${asked}`);
  };
  page.on("request", (request) => noteHost(request.url()));
  page.on("websocket", (socket) => noteHost(socket.url()));
  page.on("pageerror", (error) => faults.push(String(error.stack)));
  page.on("console", (message) => {
    if (/Content.Security.Policy/i.test(message.text())) faults.push(message.text());
  });
  await page.goto(url);

  const button = (name: string | RegExp) => page.getByRole("button", { name, exact: true });
  const link = (name: string | RegExp) => page.getByRole("link", { name, exact: true });
  const field = (name: string) => page.getByLabel(name, { exact: true });
  async function logIn(name: string, password = PASSWORD) {
    await field("Name").fill(name);
    await field("Password").fill(password);
    await page.keyboard.press("Enter");
  }
  /** Until the page has its heading, and nothing on it is loading. */
  async function settled() {
    await page.locator("h1").waitFor();
    await waitFor(async () => (await page.locator('.loading, [aria-busy="true"]').count()) === 0, {
      timeoutMs: 60_000,
    });
  }
  return { page, faults, button, link, field, logIn, settled };
}

/** Waits until an element has the text, and otherwise says what it had. */
export async function showsText(locator: Locator, text: string): Promise<void> {
  await waitFor(async () => (await locator.allInnerTexts()).some((shown) => shown.includes(text)), {
    what: `the text "${text}"`,
    timeoutMs: 40_000,
    everyMs: 50,
    explain: () => locator.allInnerTexts(),
  });
}
