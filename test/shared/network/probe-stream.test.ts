import { beforeAll, expect, test } from "vitest";
import { loadSettings } from "../../../src/shared/config/load-settings.js";
import { probeStream } from "../../../src/shared/network/probe-stream.js";
import {
  endless,
  file,
  loginPage,
  type Route,
  raw,
  redirect,
  startOrigin,
  status,
  toneBytes,
} from "../../support/origin-server.js";
import { waitFor } from "../../support/wait-for.js";

const { settings } = loadSettings({});
let show: Buffer;
beforeAll(async () => {
  show = await toneBytes(440);
});

test.each<[string, boolean, () => Route]>([
  ["audio", true, () => endless(show)],
  ["a redirect to audio", true, () => redirect("/moved")],
  ["SHOUTcast 1", true, () => raw("ICY 200 OK", show)],
  ["an HLS playlist", true, () => file("#EXTM3U\n#EXT-X-TARGETDURATION:4\n1.ts")],
  ["a missing mount", false, () => status(404)],
  ["an empty answer", false, () => status(200)],
  ["a web page", false, () => loginPage],
  ["headers and then nothing", false, () => (_, response) => response.flushHeaders()],
])("a source that sends %s gives %s, and is hung up on", async (_, expected, route) => {
  const origin = await startOrigin({ "/live": route(), "/moved": endless(show) });
  expect(await probeStream(origin.url("/live"), settings)).toBe(expected);
  await waitFor(() => origin.requests().every(({ socket }) => socket.destroyed));
});

test("a server that is down gives false", async () => {
  const origin = await startOrigin();
  origin.stop();
  expect(await probeStream(origin.url("/live"), settings)).toBe(false);
});
