import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readPlaylist } from "../../../../src/workers/audiogen/playlists/read-playlist.js";

async function entriesOf(content: string | Buffer) {
  const playlist = await readPlaylist({ bytes: Buffer.from(content), base: "/list" });
  return "entries" in playlist ? playlist.entries : [];
}

test.each([
  '#EXTM3U\n#EXTINF:90 group="a,b",One, two\n#EXTGRP:x\na.mp3\nb.mp3',
  "[playlist]\nFile1=a.mp3\nlength1=90\nTITLE1=One, two\nFile3=b.mp3\nLength3=-1",
  `<playlist><track><location>a.mp3</location><title>One, two</title><duration>90000</duration></track>
    <track><location>b.mp3</location></track></playlist>`,
])("the title and length of playlist %# stay with their entry", async (content) => {
  expect(await entriesOf(content)).toEqual([
    { link: "a.mp3", title: "One, two", durationSeconds: 90 },
    { link: "b.mp3" },
  ]);
});

describe.skipIf(!process.env.OUTSIDE_DATA)("public playlists", () => {
  const dir = join(process.env.OUTSIDE_DATA ?? "", "playlists");
  const cases: [string, number, object | undefined][] = [
    ["BassDrive.pls", 12, { link: "http://shouthostdirect16.streams.bassdrive.com:8200" }],
    ["emptyplaylist.pls", 0, undefined],
    ["encoding-ext.m3u", 1, { link: "æøå.mp3", title: "æøå" }],
    ["missing-items.pls", 19, { title: "Absolute Radio (Modem)" }],
    ["relative.m3u", 1, { link: "3gpp-file.mp4" }],
    ["separator.m3u", 1, { title: "Music Tech Sessions (Friday 22 January 2010 20:00 - 00:00)" }],
  ];

  test("every one has a case", () => {
    expect(readdirSync(dir).sort()).toEqual(cases.map(([name]) => name));
  });

  test.each(cases)("%s has %d entries", async (name, count, first) => {
    const entries = await entriesOf(readFileSync(join(dir, name)));
    expect(entries).toHaveLength(count);
    expect(entries[0]).toEqual(first && expect.objectContaining(first));
  });
});
