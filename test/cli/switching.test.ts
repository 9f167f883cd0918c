import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import {
  createDatabase,
  runCli,
  startStation,
  tempDir,
  toneFile,
  waitFor,
} from "../support/index.js";

const OWN_COPY = new URL("../fixtures/larigira-db.json", import.meta.url).pathname;
const DB_JSON = process.env.OUTSIDE_DATA
  ? join(process.env.OUTSIDE_DATA, "larigira/db.json")
  : OWN_COPY;
const ROME = { TIMEZONE: "Europe/Rome" };

function fileOf(content) {
  const path = join(tempDir(), "db.json");
  writeFileSync(
    path,
    Buffer.isBuffer(content) || typeof content === "string" ? content : JSON.stringify(content),
  );
  return path;
}

async function commands() {
  const database = await createDatabase();
  const run = (...args) => runCli(args, { settings: { ...ROME, DATABASE_URL: database.url } });
  return { database, run, exported: async () => JSON.parse((await run("export")).stdout) };
}

test("larigira's file is imported at the first start, with its ids and its rings", async () => {
  const config = tempDir();
  mkdirSync(join(config, "larigira"));
  copyFileSync(DB_JSON, join(config, "larigira/db.json"));
  const station = await startStation({
    roles: [],
    env: { XDG_CONFIG_HOME: config },
    settings: { ...ROME, ROUTE_PREFIX: "/radio" },
  });
  const daemon = station.spawn("--config=/dev/null", { entry: "cli/larigira/daemon.js" });
  await station.ready();
  const { api } = station;

  const alarms = (await api("GET", "/api/v1/alarms")).body.items;
  const rings = {};
  for (const alarm of alarms) {
    rings[alarm.id] = (
      await api("POST", "/api/v1/rings", { alarm, after: "2026-12-24T17:10", count: 2 })
    ).body.rings.map((ring) => ring.slice(0, 19));
  }
  expect(rings).toEqual({
    1: ["2026-12-24T17:30:00", "2026-12-24T18:00:00"],
    2: ["2026-12-24T18:00:00", "2026-12-28T10:00:00"],
    4: ["2026-12-25T20:00:00", "2027-01-01T20:00:00"],
    7: [],
    8: ["2026-12-24T18:00:01", "2026-12-24T19:00:01"],
    9: ["2026-12-25T02:00:00", "2026-12-26T02:00:00"],
    10: ["2030-01-01T00:00:00"],
  });
  const actions = (await api("GET", "/api/v1/actions")).body.items;
  expect([...alarms, ...actions].map(({ problem }) => problem)).toEqual(Array(15).fill(null));
  expect(station.logs()).toContain("alarm 9 names action 4, which does not exist");
  const added = await api("POST", "/api/v1/events", {
    alarm: { kind: "single", timestamp: Date.now() / 1000 + 30 },
    actions: [{ kind: "mpd" }],
  });
  expect(added.body).toMatchObject({ id: 11, actions: [10] });
  expect(readFileSync(join(config, "larigira/db.json"))).toEqual(readFileSync(DB_JSON));

  const old = async (...request) => (await api(...request)).body;
  expect((await old("GET", "/api/")).rules).toContain("/radio/api/eventsenabled/toggle");
  for (const path of ["/api/refresh", "/rpc/refresh"])
    expect(await old("GET", path)).toEqual({ status: "ok" });
  expect(await old("GET", "/api/audiospec")).toEqual({ kind: "mpd", howmany: 1 });
  expect(await old("PUT", "/api/eventsenabled", "false")).toEqual({ events_enabled: false });
  expect((await api("PUT", "/api/eventsenabled", '"no"')).status).toBe(422);
  expect(await old("POST", "/api/eventsenabled/toggle")).toEqual({ events_enabled: true });
  const form = { "content-type": "application/x-www-form-urlencoded" };
  expect(
    await old("POST", "/db/api/alarm/10/actions", "actions%5B%5D=3&actions%5B%5D=1", form),
  ).toEqual({ updated: "10", ret: [10] });
  expect((await old("GET", "/api/v1/alarms/10")).actions).toEqual([3, 1]);
  const running = await waitFor(async () => {
    const body = await old("GET", "/api/debug/running");
    return body.audiogens[11] && Object.keys(body.greenlets).length > 0 && body;
  });
  expect(running.audiogens[11]).toMatchObject({
    running_time: added.body.next_ring,
    timespec: { kind: "single" },
    audiospecs: [{ kind: "mpd" }],
  });
  expect(Object.values(running.greenlets).map((task) => task.class)).toContain("player");

  for (const signal of ["SIGALRM", "SIGHUP"]) {
    daemon.signal(signal);
    await daemon.waitForOutput(new RegExp(`${signal}: checking the queue`));
  }
  // At some times of day an imported alarm would ring before the added one.
  for (const { id } of alarms) await api("PATCH", `/api/v1/alarms/${id}`, { enabled: false });
  expect((await station.run(["status"])).stdout).toMatch(
    /Events .*alarm 11[\s\S]*player: \S+ \(pid \d+, active\)/,
  );
  expect((await daemon.stop()).code).toBe(0);
});

test("importing twice changes nothing, and an export imports as the same schedule", async () => {
  const [first, second] = await Promise.all([commands(), commands()]);
  const dry = await first.run("import", DB_JSON, "--dry-run");
  expect(dry.stdout).toMatch(
    /^alarm 1 \(jingle\): \S+:[03]0:00\+0\d:00, .*\n(.*\n){2}alarm 7 \(long past\): no further rings/,
  );
  expect((await first.exported()).alarms).toEqual({});

  await first.run("import", DB_JSON);
  const stored = await first.database.query("SELECT * FROM alarms ORDER BY id");
  expect((await first.run("import", DB_JSON)).stdout).toContain(
    "alarms: 0 new, 0 replaced, 7 unchanged",
  );
  expect(await first.database.query("SELECT * FROM alarms ORDER BY id")).toEqual(stored);

  const exported = await first.exported();
  expect(exported.alarms).toEqual(JSON.parse(readFileSync(DB_JSON, "utf8")).alarms);
  await second.run(
    "import",
    fileOf(
      iconv.encode(JSON.stringify(exported, null, 1).replaceAll("\n", " \r\n"), "utf-16le", {
        addBOM: true,
      }),
    ),
  );
  expect(await second.exported()).toEqual(exported);
});

test("odd records are kept disabled, and a different record is replaced only when asked", async () => {
  const { run, database, exported } = await commands();
  const alarms = {
    1: { kind: "lunar", phase: "full" },
    2: { kind: "frequency", interval: "often" },
    3: "nonsense",
    4: { kind: "frequency", interval: 60, colour: "red", actions: [77] },
  };
  const { code, stderr } = await run(
    "import",
    fileOf({ alarms, actions: { 1: { kind: "tape" } } }),
  );
  expect(code).toBe(0);
  expect(stderr).toMatch(
    /action 1 is kept, but disabled: kind.*\n.*alarm 1 .*"lunar" is unknown.*\n.*alarm 2 .*interval: /,
  );
  expect((await exported()).alarms).toEqual(alarms);
  expect(await database.query("SELECT id FROM alarms WHERE next_ring_at IS NOT NULL")).toEqual([
    { id: 4 },
  ]);
  expect(await database.query("SELECT nextval('actions_id_seq')::int AS id")).toEqual([{ id: 78 }]);

  const other = fileOf({ alarms: { 2: { kind: "frequency", interval: 5 }, 9: alarms[4] } });
  expect(await run("import", other)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/nothing was imported.*alarm 2; use --overwrite/),
  });
  expect((await exported()).alarms).toEqual(alarms);
  await run("import", other, "--overwrite");
  expect(await database.query("SELECT id FROM alarms WHERE problem IS NULL ORDER BY id")).toEqual([
    { id: 2 },
    { id: 4 },
    { id: 9 },
  ]);
});

test.each([
  [
    '{"alarms": {\n  "1": {"kind" "single"}}}',
    /db.json is not valid JSON: .* at line 2, column 16/,
  ],
  ['{"tracks": []}', /neither "alarms" nor "actions"/],
  ['{"alarms": {"first": {}}}', /"first" in "alarms" should be an id/],
  [Buffer.alloc(65 * 1024 ** 2), /larger than the limit of 64 MB/],
])("a file that cannot be imported says why: %#", async (content, message) => {
  const { code, stderr } = await runCli(["import", fileOf(content)]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("timegen prints ISO times, and larigira-timegen local ones and None", async () => {
  const stdin = "{ 'kind': 'frequency', 'interval': 10, 'start': 1234567890, 'end': 1234567900 }";
  const args = ["-", "--now", "1234567880", "--howmany", "5"];
  expect((await runCli(["timegen", ...args], { stdin, settings: ROME })).stdout).toBe(
    "2009-02-14T00:31:30+01:00\n2009-02-14T00:31:40+01:00\n",
  );
  expect(
    (await runCli(args, { stdin, env: { TZ: "Europe/Rome" }, entry: "cli/larigira/timegen.js" }))
      .stdout,
  ).toBe("2009-02-14 00:31:30\n2009-02-14 00:31:40\nNone\n");
  expect(await runCli(["timegen", '{"kind":"cron"}'])).toMatchObject({
    code: 1,
    stdout: "",
    stderr: "rigira: cron_format: is required\n",
  });
});

test("audiogen prints playable URIs with no server running", async () => {
  const path = await toneFile({ pitch: 440 });
  const spec = fileOf({ kind: "static", paths: [path, "/gone.mp3"] });
  for (const { stdout, stderr, code } of [
    await runCli(["audiogen", spec]),
    await runCli([spec], { entry: "cli/larigira/audiogen.js" }),
  ]) {
    expect([code, stderr]).toEqual([0, "rigira: /gone.mp3: it does not exist\n"]);
    expect(readFileSync(stdout.trim().replace("file://", ""))).toEqual(readFileSync(path));
  }
});

test("larigira-dbmanage lists and adds, on the station or on a named file", async () => {
  const settings = { DATABASE_URL: (await createDatabase()).url, DB_URI: DB_JSON };
  const dbmanage = async (...args) =>
    (await runCli(args, { settings, entry: "cli/larigira/dbmanage.js" })).stdout;
  const pairs = async (...args) =>
    JSON.parse(`[${(await dbmanage(...args, "list")).replaceAll("}\n{", "},{")}]`);
  const added = (interval) => ({
    alarm: { kind: "frequency", interval, start: 1, actions: [expect.any(Number)] },
    action: { kind: "mpd", howmany: 1 },
  });

  await dbmanage("add", "--interval", "120");
  const listed = await pairs();
  expect(listed).toHaveLength(9);
  expect(listed.at(-1)).toEqual(added(120));

  const file = join(tempDir(), "other.json");
  await dbmanage("-f", file, "add");
  expect(await pairs("-f", file)).toEqual([added(3600)]);
});
