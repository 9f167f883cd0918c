import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import {
  type Api,
  freePort,
  startStation,
  type TestStation,
  tempDir,
  toneFile,
  waitFor,
  writeTone,
} from "../support/index.js";
import { addRoles, type Roles } from "./roles.js";

const relay = (duration) => ({ kind: "stream", url: `${station.url}/never-fetched`, duration });
const SCRIPT = { kind: "script", name: "pick" };

let station: TestStation;
let admin: Api;
let editor: Api;
let viewer: Api;
let headers: Roles["headers"];
let dirs: Record<string, string>;

const addEvent = async (alarm, ...actions) =>
  (await admin("POST", "/events", { alarm, actions })).body;
const calendar = async (from, to, more = "") =>
  (await viewer("GET", `/calendar?from=${encodeURIComponent(from)}&to=${to}${more}`)).body;

beforeAll(async () => {
  const root = tempDir();
  dirs = Object.fromEntries(
    ["music", "music-private", "scripts", "uploads"].map((name) => [name, join(root, name)]),
  );
  await writeTone(join(dirs.music, "jazz/one.flac"), { pitch: 400, seconds: 3 });
  await writeTone(join(dirs["music-private"], "secret.flac"), { pitch: 500 });
  writeFileSync(join(dirs.music, "notes.txt"), "not audio");
  mkdirSync(dirs.scripts);
  for (const name of ["pick", "readme"]) writeFileSync(join(dirs.scripts, name), "#!/bin/sh\n");
  chmodSync(join(dirs.scripts, "pick"), 0o755);
  station = await startStation({
    roles: ["web"],
    mpd: { musicDir: dirs.music },
    settings: {
      TIMEZONE: "Europe/Rome",
      FILE_PATH_SUGGESTION: dirs.music,
      SCRIPTS_PATH: dirs.scripts,
      UPLOAD_DIR: dirs.uploads,
      UPLOAD_MAX_SIZE: "1MB",
      STREAM_URL: `http://127.0.0.1:${await freePort()}/`,
    },
  });
  symlinkSync(dirs["music-private"], join(dirs.music, "way-out"));
  ({ admin, editor, viewer, headers } = await addRoles(station.api));
});

describe("the calendar", () => {
  test("knows the length of files and relays, guesses the rest, and marks overlaps", async () => {
    const file = { kind: "static", paths: [join(dirs.music, "jazz/one.flac")] };
    await addEvent({ kind: "single", timestamp: "2031-01-01T10:00" }, file, relay("1h"));
    await addEvent({ kind: "single", timestamp: "2031-01-01T10:30" }, { kind: "mpd", howmany: 2 });
    await addEvent(
      { kind: "single", timestamp: "2031-01-01T12:00", max_duration: "1h" },
      relay("2h"),
    );
    await addEvent({ kind: "single", timestamp: "2031-01-01T13:00" }, relay(60));
    await addEvent({ kind: "single", timestamp: "2031-01-01T13:00", enabled: false }, relay(60));
    const items = await waitFor(async () => {
      const { items } = await calendar("2031-01-01", "2031-01-02");
      return !items[0].guessed && items;
    });
    expect(items.map(({ alarm_id, nick, ...block }) => block)).toEqual([
      { at: "2031-01-01T10:00:00+01:00", seconds: 3603, overlaps: true },
      { at: "2031-01-01T10:30:00+01:00", seconds: 360, overlaps: true, guessed: true },
      { at: "2031-01-01T12:00:00+01:00", seconds: 3600 },
      { at: "2031-01-01T13:00:00+01:00", seconds: 60 },
    ]);
  });

  test("gives the past as it happened, and hides a frequent alarm that has been deleted", async () => {
    const alarm = await addEvent(
      { kind: "single", timestamp: "2031-02-01T10:00" },
      { kind: "mpd" },
    );
    await station.database.query(`
      INSERT INTO occurrences (id, alarm_id, at, state, reason, aired_at, rules, items) VALUES
        (900001, ${alarm.id}, '2020-01-01 09:00Z', 'aired', NULL, '2020-01-01 09:02Z', '{}', '[{"durationSeconds": 500}]'),
        (900002, NULL, '2020-01-01 11:00Z', 'missed', 'no player', NULL, '{}', '[]');
      INSERT INTO airings (id, started_at, played_seconds, origin, source, occurrence_id)
        VALUES (gen_random_uuid(), '2020-01-01 09:02Z', 120, 'a', 'event', 900001);
      INSERT INTO occurrences (alarm_id, at, state, rules)
        SELECT 9999, timestamptz '2020-01-01 00:00Z' + n * interval '1 minute', 'aired', '{}' FROM generate_series(1, 1000) n`);
    expect(await calendar("2020-01-01", "2020-01-02")).toMatchObject({
      hidden_alarms: 1,
      items: [
        { state: "aired", aired_at: "2020-01-01T10:02:00+01:00", seconds: 120 },
        { state: "missed", reason: "no player", alarm_id: null },
      ],
    });
    expect((await calendar("2020-01-01", "2020-01-02", "&frequent=true")).items).toHaveLength(1002);
    expect((await calendar("2031-02-01", "2031-02-02")).items).toMatchObject([
      { seconds: 500, guessed: true },
    ]);
  });

  test("is cut into pages that neither lose nor repeat a ring", async () => {
    const often = {
      kind: "frequency",
      interval: 1,
      start: "2032-01-01T00:00",
      end: "2032-01-01T00:59:59",
    };
    for (let count = 0; count < 3; count++) await addEvent(often);
    expect(await calendar("2032-01-01", "2032-01-02")).toEqual({
      items: [],
      hidden_alarms: 3,
      next: null,
    });
    const rings = [];
    let pages = 0;
    for (let from = "2032-01-01"; from !== null && pages < 10; pages++) {
      const { items, next } = await calendar(from, "2032-01-02", "&frequent=true");
      rings.push(...items.map(({ at, alarm_id }) => `${at} ${alarm_id}`));
      from = next;
    }
    expect([rings.length, new Set(rings).size, pages]).toEqual([10_800, 10_800, 5]);
  });

  test("names what is wrong with a span", async () => {
    expect((await calendar("2031-01-02", "2031-01-01")).detail).toBe("to: should be after from");
    expect((await calendar("2031-01-01", "2032-01-01")).detail).toBe(
      "to: should be at most 45 days after from",
    );
  });
});

describe("one ring", () => {
  const night = {
    kind: "cron",
    cron_format: "30 2 28 10 *",
    dst_overlap: "both",
    start: "2035-01-01",
    nick: "Night",
    timing: "hard",
  };

  test("is skipped alone, even in a repeated hour, and old exclusions stay", async () => {
    const { id } = await addEvent({ ...night, exclude: "2036-10-28\r\n" });
    const { body } = await editor("POST", `/alarms/${id}/skip`, { at: "2035-10-28T02:30+02:00" });
    expect(body).toMatchObject({
      exclude: ["2036-10-28", "2035-10-28T02:30:00+02:00"],
      next_ring: "2035-10-28T02:30:00+01:00",
    });
  });

  test("moves to a single alarm with the same rules and actions", async () => {
    const { id, actions } = await addEvent(night, relay(60));
    const { body } = await editor("POST", `/alarms/${id}/move`, {
      at: "2035-10-28T02:30+02:00",
      to: "2035-10-29T09:00",
    });
    expect(body).toMatchObject({
      kind: "single",
      nick: "Night",
      timing: "hard",
      actions,
      next_ring: "2035-10-29T09:00:00+01:00",
    });
    expect((await viewer("GET", `/alarms/${id}`)).body.next_ring).toBe("2035-10-28T02:30:00+01:00");
    const again = await editor("POST", `/alarms/${body.id}/move`, {
      at: body.next_ring,
      to: "2035-10-30T09:00",
    });
    expect(again.body).toMatchObject({ id: body.id, next_ring: "2035-10-30T09:00:00+01:00" });
  });

  test("is left alone when the request is refused", async () => {
    const { id } = await addEvent(night, SCRIPT);
    const single = await addEvent({ kind: "single", timestamp: "2035-01-01" });
    const at = "2035-10-28T02:30+02:00";
    const refusals = [
      await editor("POST", `/alarms/${id}/skip`, { at: "2035-10-28T05:00" }),
      await editor("POST", `/alarms/${id}/skip`, { at }, { "if-match": '"7"' }),
      await editor("POST", `/alarms/${single.id}/skip`, { at: "2035-01-01" }),
      await admin("POST", `/alarms/${id}/move`, { at, to: "2001-01-01" }),
      await editor("POST", `/alarms/${id}/move`, { at, to: "2036-01-01" }),
    ];
    expect(refusals.map(({ status }) => status)).toEqual([409, 412, 409, 422, 403]);
    expect(refusals[0].body.detail).toBe(`alarm ${id} does not ring at 2035-10-28 05:00:00`);
    expect((await viewer("GET", `/alarms/${id}`)).body.version).toBe(1);
  });
});

describe("saving an event", () => {
  const alarm = { kind: "single", timestamp: "2037-01-01" };

  test("replaces the alarm and its edited actions, and adds the new ones", async () => {
    const {
      id,
      actions: [kept, edited],
    } = await addEvent({ ...alarm, priority: 3 }, SCRIPT, { kind: "mpd", prefix: "a" });
    const actions = [relay(5), { id: edited, version: 1, kind: "mpd", howmany: 2 }, kept];
    const { body } = await editor(
      "PUT",
      `/events/${id}`,
      { alarm, actions },
      { "if-match": '"1"' },
    );
    expect([body.priority, body.actions]).toEqual([undefined, [edited + 1, edited, kept]]);
    expect((await editor("GET", `/actions/${edited}`)).body).toEqual({
      id: edited,
      version: 2,
      problem: null,
      kind: "mpd",
      howmany: 2,
    });
  });

  test("stores nothing when any part is refused", async () => {
    const {
      id,
      actions: [own],
    } = await addEvent(alarm, { kind: "mpd" });
    const script = (await admin("POST", "/actions", SCRIPT)).body.id;
    const before = (await admin("GET", "/actions?limit=1000")).body;
    const save = (last, more?) =>
      editor(
        "PUT",
        `/events/${id}`,
        { alarm, actions: [relay(5), { id: own, kind: "mpd", howmany: 9 }, last] },
        more,
      );
    const refusals = [
      await save(own, { "if-match": '"9"' }),
      await save({ id: own, version: 9, kind: "mpd" }),
      await save({ kind: "static" }),
      await save(99_999),
      await save(script),
      await save({ kind: "mpd", fallback: SCRIPT }),
      await save({ id: script, kind: "mpd" }),
    ];
    expect(refusals.map(({ status }) => status)).toEqual([412, 412, 422, 422, 403, 403, 403]);
    expect(refusals[2].body.errors[0].field).toBe("actions.2.paths");
    expect((await admin("GET", "/actions?limit=1000")).body).toEqual(before);
  });
});

describe("suggestions", () => {
  const suggested = async (typed) =>
    (await editor("GET", `/suggestions/paths?typed=${encodeURIComponent(typed)}`)).body.items.map(
      ({ path }) => path,
    );

  test("go down from the configured folders, to audio only", async () => {
    expect(await suggested("")).toEqual([dirs.music]);
    expect(await suggested(`${dirs.music}/`)).toEqual([`${dirs.music}/jazz`]);
    expect(await suggested(`${dirs.music}/jazz/ON`)).toEqual([`${dirs.music}/jazz/one.flac`]);
    expect((await admin("GET", "/suggestions/scripts")).body.items).toEqual(["pick"]);
  });

  test.each(["/../", "/../music-private/", "-private/", "/way-out/", "/way-out/../", "/\0/"])(
    "do not leave them by %j",
    async (rest) => {
      expect(
        (await suggested(dirs.music + rest)).filter(
          (path) => !path.startsWith(`${dirs.music}/jazz`),
        ),
      ).toEqual([]);
    },
  );
});

describe("trying an action", () => {
  test("yields audio that is served with ranges, from files and from MPD's library", async () => {
    const path = join(dirs.music, "jazz/one.flac");
    for (const spec of [
      { kind: "static", paths: [path] },
      { kind: "mpd", prefix: "jazz" },
    ]) {
      const { items } = (await editor("POST", "/previews", { spec })).body;
      expect(items).toMatchObject([{ duration: 3 }]);
      const part = await editor("GET", `/previews/${items[0].preview}`, undefined, {
        range: "bytes=0-3",
      });
      expect([part.status, part.body]).toEqual([206, "fLaC"]);
    }
  });

  test("reaches no file but audio, and no spool file but a preview", async () => {
    const notes = join(dirs.music, "notes.txt");
    const { body } = await editor("POST", "/previews", {
      spec: { kind: "static", paths: [notes] },
    });
    expect(body).toEqual({ items: [], problems: [`${notes}: it is not audio, or it is damaged`] });
    expect(
      (await editor("POST", "/previews", { spec: { kind: "mpd", fallback: SCRIPT } })).status,
    ).toBe(403);

    const preview = readdirSync(station.spoolDir).find((name) => name.includes("-preview-"));
    const others = [preview.replace("preview", "filler"), preview.replace(/\w+$/, "part")];
    for (const name of others) writeFileSync(join(station.spoolDir, name), "private");
    for (const name of [
      ...others,
      preview.replace(/\w+$/, "ogg"),
      encodeURIComponent(`../${preview}`),
    ]) {
      expect((await editor("GET", `/previews/${name}`)).status, name).toBe(404);
    }
  });
});

describe("an upload", () => {
  const urlOf = (name) => `${station.url}/api/v1/uploads?name=${encodeURIComponent(name)}`;
  const stored = () => (existsSync(dirs.uploads) ? readdirSync(dirs.uploads).sort() : []);
  async function upload(name, body) {
    const response = await fetch(urlOf(name), { method: "POST", body, headers: headers.editor });
    return { status: response.status, ...(await response.json()) };
  }

  test("gets the ending of its content, and never takes another file's place", async () => {
    const audio = readFileSync(await toneFile({ pitch: 800 }));
    const names = ["Città.flac", "Città.flac", "Città.mp3", "run.sh"];
    const answers = await Promise.all(names.map((name) => upload(name, audio)));
    expect(answers[3]).toEqual({
      status: 201,
      path: join(dirs.uploads, "run.sh.flac"),
      duration: 2,
    });
    expect(stored()).toEqual(["Città (2).flac", "Città (3).flac", "Città.flac", "run.sh.flac"]);
    expect(readFileSync(answers[0].path).equals(audio)).toBe(true);
  });

  test("leaves nothing when it is refused", async () => {
    const before = stored();
    expect(await upload("a.mp3", "#EXTM3U\n/a.mp3\n")).toMatchObject({
      status: 415,
      detail: expect.stringContaining("a.mp3 is not audio"),
    });
    expect((await upload("empty.mp3", "")).status).toBe(415);
    for (const name of ["../a.mp3", ".a.mp3", "a\n.mp3", "a".repeat(300)])
      expect((await upload(name, "x")).errors[0].field).toBe("name");
    expect(stored()).toEqual(before);
  });

  test("leaves nothing when it is broken off, or outgrows the limit", async () => {
    const before = stored();
    const begin = () =>
      request(urlOf("a.mp3"), { method: "POST", headers: headers.editor }).on("error", () => {});
    const broken = begin();
    broken.write(Buffer.alloc(1000));
    await waitFor(() => stored().length > before.length);
    broken.destroy();
    await waitFor(() => stored().length === before.length);

    const large = begin();
    large.write(Buffer.alloc(1024 ** 2 + 1));
    const [status] = await new Promise((resolve) =>
      large.on("response", ({ statusCode }) => resolve([statusCode])),
    );
    large.destroy();
    expect([status, stored()]).toEqual([413, before]);
  });
});

test("a stream that is down is named as the cause", async () => {
  const { status, body } = await viewer("GET", "/listen");
  expect([status, body.detail]).toEqual([
    502,
    expect.stringMatching(/ECONNREFUSED.*check STREAM_URL/),
  ]);
});
