import { writeFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { loadSettings } from "../../../src/shared/config/load-settings.js";
import { mpdAddress } from "../../../src/shared/mpd/address.js";
import { tempDir } from "../../support/index.js";

function file(content) {
  const path = join(tempDir(), "rigira.conf");
  writeFileSync(path, content);
  return path;
}

test("RIGIRA_ wins over LARIGIRA_, which wins over the file, which wins over a plain name", () => {
  const config = file("MPD_PORT=3\nCHECK_SECS=3\nCACHING_TIME=3");
  const env = {
    MPD_HOST: "plain",
    MPD_PORT: "4",
    LARIGIRA_CHECK_SECS: "2",
    LARIGIRA_CACHING_TIME: "2",
    RIGIRA_CACHING_TIME: "1",
    DEBUG: "*",
  };
  expect(loadSettings(env, config).settings).toMatchObject({
    CACHING_TIME: 1,
    CHECK_SECS: 2,
    MPD_PORT: 3,
    MPD_HOST: "plain",
    DEBUG: false,
  });
});

test("values are read as larigira reads them", () => {
  const { settings, warnings } = loadSettings({
    LARIGIRA_CONTINUOUS_AUDIOSPEC: "{'kind': 'mpd', 'howmany': 5}",
    LARIGIRA_EVENT_FILTERS: '["maxwait"]',
    LARIGIRA_MPD_WAIT_START: "False",
    LARIGIRA_UI_CALENDAR_DATE_FMT: '"eee dd LLL"',
    LARIGIRA_ROUTE_PREFIX: "radio/",
    LARIGIRA_HOME_URL: "null",
    LARIGIRA_SECRET_KEY: "hush",
    RIGIRA_MIN_PLAYLIST_LENGHT: "4",
  });
  expect(settings).toMatchObject({
    CONTINOUS_AUDIOSPEC: { kind: "mpd", howmany: 5 },
    EVENT_FILTERS: ["maxwait"],
    MPD_WAIT_START: false,
    UI_CALENDAR_DATE_FMT: "eee dd LLL",
    ROUTE_PREFIX: "/radio",
  });
  expect(settings.HOME_URL).toBeUndefined();
  expect(warnings).toEqual([
    expect.stringMatching(/^LARIGIRA_SECRET_KEY has no effect: /),
    "RIGIRA_MIN_PLAYLIST_LENGHT is not a setting; the nearest is MIN_PLAYLIST_LENGTH",
  ]);
});

test.each([
  ["RIGIRA_HTTP_PORT", "web", "should be a whole number from 0 to 65535"],
  ["LARIGIRA_TIMEZONE", "Mars/Olympus", "should be an IANA time zone"],
  ["RIGIRA_CONTINOUS_AUDIOSPEC", '{"kind" "mpd"}', "line 1, column 9"],
  ["DATABASE_URL", "mysql://x", "should be a URL that starts with postgresql://"],
])("a bad %s is named", (name, value, message) => {
  expect(() => loadSettings({ [name]: value })).toThrow(
    new RegExp(`bad setting ${name}: .*${message}`),
  );
});

const TEXT =
  '# comment\r\n  export rigira_spool_dir = \'/srv/però €\'  \r\n\r\nCHECK_SECS=1m # why\r\nEMERGENCY_AUDIOSPEC={"kind": "mpd", "prefix": "a #1"}\r\n';

test.each([
  ["utf-8", false],
  ["utf-8", true],
  ["utf-16le", true],
  ["utf-16be", true],
  ["utf-16le", false],
  ["windows-1252", false],
])("a file in %s (BOM: %s) reads like a clean one", (encoding, addBOM) => {
  const { settings, warnings } = loadSettings({}, file(iconv.encode(TEXT, encoding, { addBOM })));
  expect(settings).toMatchObject({
    SPOOL_DIR: "/srv/però €",
    CHECK_SECS: 60,
    EMERGENCY_AUDIOSPEC: { prefix: "a #1" },
  });
  expect(warnings).toEqual([]);
});

test("a stray byte in one line does not spoil the accents in another", () => {
  const mixed = Buffer.concat([
    Buffer.from("# caf\xe9\n", "latin1"),
    Buffer.from("SPOOL_DIR=/srv/però"),
  ]);
  expect(loadSettings({}, file(mixed)).settings.SPOOL_DIR).toBe("/srv/però");
});

test("a line that is no setting is named", () => {
  expect(() => loadSettings({}, file("DEBUG=true\nwhat"))).toThrow(
    "line 2: a setting is written as KEY=value",
  );
});

test.each([
  ["radio", { host: "radio", port: 6600 }],
  ["/run/mpd/socket", { path: "/run/mpd/socket" }],
  ["/run/user@1000/socket", { path: "/run/user@1000/socket" }],
  ["p@ss@radio", { password: "p@ss", host: "radio", port: 6600 }],
  ["secret@/run/user@1000/socket", { password: "secret", path: "/run/user@1000/socket" }],
  ["secret@@mpd", { password: "secret", path: "\0mpd" }],
])("MPD_HOST %s", (MPD_HOST, address) => {
  expect(mpdAddress({ MPD_HOST, MPD_PORT: 6600 })).toEqual(address);
});
