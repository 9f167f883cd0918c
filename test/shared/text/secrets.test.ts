import { expect, test } from "vitest";
import { maskSpec, maskUrls } from "../../../src/shared/text/secrets.js";

test.each([
  ["https://dj:p@ss@example.org/a.mp3", "https://***@example.org/a.mp3"],
  ["https://example.org/get?id=7&api_key=abc&x=1", "https://example.org/get?id=7&api_key=***&x=1"],
  ["https://example.org/get?id=7;token=abc", "https://example.org/get?id=7;token=***"],
  ["https://example.org/feed?u=0a1b2c3d4e5f60718293a4", "https://example.org/feed?u=***"],
  ["https://example.org/0a1b2c3d4e5f60718293a4/feed", "https://example.org/***/feed"],
  ["https://example.org/0a1b2c3d4e5f60718293a4.rss: gone", "https://example.org/***.rss: gone"],
  ["see http://example.org/a?token=abc: gone", "see http://example.org/a?token=***: gone"],
  ["postgresql://rigira:pw@db/radio", "postgresql://***@db/radio"],
])("%s is shown as %s", (text, shown) => {
  expect(maskUrls(text)).toBe(shown);
  expect(maskUrls(shown)).toBe(shown);
});

test.each([
  "https://example.org/shows/morning-news-2024-03-05/part1.mp3?v=2",
  "file:///music/0a1b2c3d4e5f60718293a4/a.mp3",
  "/music/me@home.mp3",
])("%s is left as it is", (text) => {
  expect(maskUrls(text)).toBe(text);
});

test("a spec is masked through its fallbacks and unknown fields", () => {
  const spec = {
    kind: "http",
    urls: ["http://dj:two words@example.org/a.mp3", "http://example.org/a b.mp3"],
    headers: { "X-Station": "123" },
    fallback: { kind: "podcast", username: "dj", password: "pw", howmany: 2, max_len: "" },
    plugin: { author: "Ada", options: [{ apiKey: 1234 }] },
  };
  expect(maskSpec(spec)).toEqual({
    kind: "http",
    urls: ["http://***@example.org/a.mp3", "http://example.org/a b.mp3"],
    headers: { "X-Station": "***" },
    fallback: { kind: "podcast", username: "***", password: "***", howmany: 2, max_len: "" },
    plugin: { author: "Ada", options: [{ apiKey: "***" }] },
  });
});
