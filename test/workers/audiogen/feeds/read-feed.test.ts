import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { keyEpisodes } from "../../../../src/workers/audiogen/feeds/episode-keys.js";
import { readFeed } from "../../../../src/workers/audiogen/feeds/read-feed.js";
import { type FeedItem, rss } from "../../../support/feed-xml.js";

const base = new URL("https://example.org/show/feed.xml");
const read = (xml: string | Buffer, contentType?: string) =>
  readFeed({ bytes: Buffer.from(xml), base, contentType });
const links = async (xml: string) => (await read(xml)).map(({ place }) => String(place));
const channel = (items: string) => `<rss><channel>${items}</channel></rss>`;

test("Atom gives its enclosure links, under xml:base", async () => {
  const episodes = await read(`<a:feed xmlns:a="http://www.w3.org/2005/Atom" xml:base="/audio/">
    <a:entry xml:base="2024/"><a:source><a:title>Other</a:title><a:id>other</a:id></a:source>
      <a:title type="xhtml"><div>One <b>more</b></div></a:title><a:id>urn:1</a:id>
      <a:updated>2024-06-01T00:00:00Z</a:updated><a:published>2024-03-05T00:00:00Z</a:published>
      <a:link href="page"/><a:link rel="enclosure" href="1.ogg"/></a:entry></a:feed>`);
  expect(episodes).toMatchObject([
    { title: "One more", guid: "urn:1", publishedMs: Date.parse("2024-03-05") },
  ]);
  expect(String(episodes[0]?.place)).toBe("https://example.org/audio/2024/1.ogg");
});

test("Media RSS gives the audio of a group, with its length", async () => {
  const [episode] = await read(
    channel(`<item><media:title>Short</media:title><title>One</title><media:group>
      <media:content url="cover" medium="image"/><media:content url="1.mp4" type="video/mp4"/>
      <media:content url="get?id=1" medium="audio" duration="75"/></media:group></item>`),
  );
  expect(episode).toMatchObject({ title: "One", durationSeconds: 75 });
  expect(String(episode?.place)).toBe("https://example.org/show/get?id=1");
});

test("an image or a document is never the episode", async () => {
  const xml =
    channel(`<item><enclosure url="a.jpg" type="audio/mpeg"/><enclosure url="a.mp3"/></item>
    <item><enclosure url="b" type="image/png"/><enclosure url="b.pdf"/></item>`);
  expect(await links(xml)).toEqual(["https://example.org/show/a.mp3"]);
});

test.each([
  ["\n  ../a b.mp3 ", "https://example.org/a%20b.mp3"],
  ["//cdn.example.org/é.mp3", "https://cdn.example.org/%C3%A9.mp3"],
  ["a.mp3?x=1&copy=2&amp;reg=3&#38;y", "https://example.org/show/a.mp3?x=1&copy=2&reg=3&y"],
  ["100%.mp3", "https://example.org/show/100%25.mp3"],
  ["/music/a.mp3", "https://example.org/music/a.mp3"],
  ["file:///music/a.mp3", undefined],
  [" FILE:/music/a.mp3", undefined],
  ["ftp://example.org/a.mp3", undefined],
])("the link %j leads to %s", async (url, expected) => {
  expect((await links(rss([{ title: "One", url }])))[0]).toBe(expected);
});

test("xml:base cannot lead a remote feed to a local file", async () => {
  const xml = '<rss xml:base="file:///music/"><item><enclosure url="a.mp3"/></item></rss>';
  expect(await links(xml)).toEqual(["https://example.org/show/a.mp3"]);
});

test.each([
  ["3723", 3723],
  ["1:02:03", 3723],
  ["62:03", 3723],
  ["0:62:03", 3723],
  [" 3723.5 ", 3723.5],
  ["PT1H2M3S", 3723],
  ["62 min", 3720],
  ["00:00", undefined],
  ["long", undefined],
])("the duration %j is %s seconds", async (duration, seconds) => {
  expect((await read(rss([{ title: "One", duration }])))[0]?.durationSeconds).toBe(seconds);
});

test("ill-formed XML still gives its episodes", async () => {
  const episodes =
    await read(`Warning: headers already sent<br>\n<?xml version="1.0"?><RSS><channel>
    <item><title>Q & A: 1 < 2&nbsp;&eacute;</title><description>a<br>b\x0b<p></description>
      <ENCLOSURE URL=1.mp3 ></item>
    <item><title><![CDATA[R&B]]></title><enclosure url='2.mp3'/>
    <item><title>Three</title><enclosure url="3.mp3"/></item>
    <item><title>Cut</title><enclosure url="4.m`);
  expect(episodes.map(({ title }) => title)).toEqual(["Q & A: 1 < 2\xa0é", "R&B", "Three"]);
});

test.each([
  ["utf-8", "Città", "ISO-8859-1", undefined],
  ["utf-16", "Città", "UTF-16", undefined],
  ["utf-16be", "Città", "UTF-16", undefined],
  ["windows-1252", "“Città”", "ISO-8859-1", undefined],
  ["windows-1252", "Città", "UTF-8", undefined],
  ["windows-1251", "Радио", "windows-1251", "text/xml; charset=iso-8859-1"],
  ["shift_jis", "ラジオ", "", "text/xml; charset=Shift_JIS"],
])("%s text %s that is declared as %j is read", async (encoding, title, declared, contentType) => {
  const xml = `<?xml version="1.0" encoding="${declared}"?>${rss([{ title }])}`;
  expect((await read(iconv.encode(xml, encoding), contentType))[0]?.title).toBe(title);
});

test("entities are decoded once, also where the parser pauses, and not in CDATA", async () => {
  const guid = `${"&lt;".repeat(1000)}<![CDATA[&lt;]]>&amp;lt;`;
  const episodes = await read(rss(Array.from({ length: 60 }, () => ({ title: "One", guid }))));
  expect(new Set(episodes.map((episode) => episode.guid))).toEqual(
    new Set([`${"<".repeat(1000)}&lt;&lt;`]),
  );
});

test("one stray byte does not spoil the rest of a UTF-8 feed", async () => {
  const bytes = Buffer.from(rss([{ title: "Città~s" }]));
  bytes[bytes.indexOf("~")] = 0x92;
  expect((await read(bytes))[0]?.title).toBe("Città’s");
});

test("entities that a feed declares are not expanded", async () => {
  const levels = Array.from(
    { length: 9 },
    (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`,
  );
  const doctype = `<!DOCTYPE rss [<!ENTITY e0 "ha">${levels.join("")}<!ENTITY x SYSTEM "notes.txt">]>`;
  const episodes = await read(doctype + rss([{ title: "&e9;&x;", url: "a.mp3" }]));
  expect(episodes.map(({ title }) => title)).toEqual(["&e9;&x;"]);
});

test.each([
  ["", "it is empty"],
  ["<html><body><form>Sign in</form></body></html>", "a web page, such as a login page"],
  ['{"items": []}', "not an RSS or Atom feed"],
  [`<rss>${"<a>".repeat(2000)}`, "nested more than 1000 levels"],
])("text %# is refused with its cause", async (text, reason) => {
  await expect(read(text)).rejects.toThrow(reason);
});

describe("the key of an episode", () => {
  const keys = async (...items: FeedItem[]) =>
    keyEpisodes(await read(rss(items))).map(({ key }) => key);
  const date = "1 Jan 2024";

  test.each([
    [
      { title: "a", guid: "1" },
      { title: "b", guid: "1" },
    ],
    [
      { title: "a", url: "a.mp3?t=1" },
      { title: "a", url: "//cdn.example.org/show/a.mp3?t=2" },
    ],
    [
      { title: "a", url: "a.mp3?t=1", guid: "a.mp3?t=1" },
      { title: "a", url: "a.mp3?t=2", guid: "a.mp3?t=2" },
    ],
    [
      { title: "a", url: "a.mp3", date },
      { title: "a, mended", url: "a.mp3", date },
    ],
  ])("stays when %j becomes %j", async (before, after) => {
    expect(await keys(after)).toEqual(await keys(before));
  });

  test("is new when the same file comes with a new date", async () => {
    expect(await keys({ title: "news", date })).not.toEqual(
      await keys({ title: "news", date: "2 Jan 2024" }),
    );
  });

  test("stays with the older of two episodes that share a guid", async () => {
    const old = { title: "a", guid: "same", date };
    const [fresh, kept] = await keys({ title: "b", guid: "same", date: "2 Jan 2024" }, old);
    expect([kept]).toEqual(await keys(old));
    expect(fresh).not.toBe(kept);
  });

  test("differs where only a parameter tells episodes apart", async () => {
    const found = await keys(...[1, 2, 3].map((id) => ({ title: "a", url: `get?id=${id}` })));
    expect(new Set(found).size).toBe(3);
  });
});

describe.skipIf(!process.env.OUTSIDE_DATA)("public feeds", () => {
  const dir = join(process.env.OUTSIDE_DATA ?? "", "feeds");

  test("podcastparser's feeds give the expected episodes that have audio", async () => {
    const names = readdirSync(join(dir, "podcastparser")).filter((name) => name.endsWith(".rss"));
    expect(names.length).toBeGreaterThan(15);
    for (const name of names) {
      const path = join(dir, "podcastparser", name);
      const { episodes } = JSON.parse(readFileSync(path.replace(/rss$/, "json"), "utf8"));
      const audio = (episode: { enclosures: { url: string; mime_type: string }[] }) =>
        episode.enclosures
          .find(({ mime_type }) => !mime_type.startsWith("image"))
          ?.url.replace("file:/", "") ?? [];
      // podcastparser drops an episode that it cannot name. It can air all the same.
      const expected =
        name === "no_title_multi_enclosure.rss"
          ? ["http://example.com/test.mp3"]
          : episodes.flatMap(audio);
      const found = await readFeed({ bytes: readFileSync(path), base: `/tests/data/${name}` });
      expect(
        found.map(({ place }) => String(place)),
        name,
      ).toEqual(expected);
    }
  });

  test.each([
    "duration",
    "itunes_duration",
    "itunes_no_xmlns",
    "atom_updated",
    "atom_published_updated",
    "multi_enclosures",
  ])("%s gives the expected length and date once it has audio", async (name) => {
    const path = join(dir, "podcastparser", name);
    const [{ total_time, published }] = JSON.parse(readFileSync(`${path}.json`, "utf8")).episodes;
    const xml = readFileSync(`${path}.rss`, "utf8").replace(
      /<\/(item|entry)>/,
      '<enclosure url="a.mp3"/>$&',
    );
    expect(await read(xml)).toMatchObject([
      { durationSeconds: total_time || undefined, publishedMs: published * 1000 || undefined },
    ]);
  });

  test.each([
    ["585407.rss", 29, "2009-11-13T20:02:09Z"],
    ["content-no-rating.rss", 85, "2021-01-28T22:00:02Z"],
    ["invalid-characters.rss", 2, "2016-07-20T17:40:33Z"],
    ["invalid-utf8-characters.rss", 4, "2020-12-16T05:00:00Z"],
  ])("%s has %d episodes", async (name, count, firstDate) => {
    const episodes = keyEpisodes(await read(readFileSync(join(dir, "real", name))));
    expect(new Set(episodes.map(({ key }) => key)).size).toBe(count);
    expect(episodes[0]?.publishedMs).toBe(Date.parse(firstDate));
    expect(episodes.filter(({ title, publishedMs }) => !title || !publishedMs)).toEqual([]);
  });
});
