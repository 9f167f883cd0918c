// Installs the package as a user would, outside the checkout, and puts the demo on air.
import { execFile, execFileSync, spawn } from "node:child_process";
import {
  accessSync,
  constants,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { ROOT } from "../../scripts/setup/run.js";
import {
  apiClient,
  CliProcess,
  freePort,
  settingsEnv,
  tempDir,
  waitFor,
} from "../support/index.js";
import { processesIn } from "../support/reaper.js";

const TIMEOUT_MS = 900_000;
const { bin } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** This environment without what the npm that runs this check has added to it. */
const userEnv = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_ENV$|INIT_CWD$)/.test(name)),
  ),
  PATH: process.env.PATH.split(":")
    .filter((dir) => !dir.includes("node_modules"))
    .join(":"),
};

const run = (cwd, command, ...args) => promisify(execFile)(command, args, { cwd, env: userEnv });

let repository = "";

// The working tree as a repository of its own, so that what is not committed yet is checked too.
beforeAll(async () => {
  repository = tempDir();
  const files = execFileSync("git", ["ls-files", "-z", "-co", "--exclude-standard"], { cwd: ROOT });
  for (const file of String(files).split("\0")) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
  }
  await run(repository, "git", "init");
  await run(repository, "git", "add", ".");
  await run(
    repository,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.org",
    "commit",
    "-m",
    "All",
  );
});

/** A folder that only its owner can enter, like many a home. */
function privateDir() {
  const dir = join(tempDir(), "home");
  mkdirSync(dir, { mode: 0o700 });
  return dir;
}

async function expectDemoOnAir(binDir) {
  for (const name of Object.keys(bin)) accessSync(join(binDir, name), constants.X_OK);
  const home = privateDir();
  const settings = {
    DATA_DIR: join(home, "data"),
    HTTP_PORT: await freePort(),
    STREAM_PORT: await freePort(),
  };
  const env = { PATH: userEnv.PATH, HOME: home, TMPDIR: home, ...settingsEnv(settings) };
  const station = new CliProcess(
    spawn(join(binDir, "rigira"), ["start", "--demo"], { cwd: home, env }),
  );
  const [, stream] = await station.waitForOutput(/Stream +(\S+)/, 90_000);
  const api = apiClient(`http://127.0.0.1:${settings.HTTP_PORT}`);

  await waitFor(
    async () =>
      (await api("GET", "/api/v1/occurrences")).body.items.some(({ state }) => state === "aired"),
    { timeoutMs: 60_000, everyMs: 500, explain: () => station.stderr },
  );
  const listen = ["-nostdin", "-i", stream, "-t", "2", "-af", "volumedetect", "-f", "null", "-"];
  const { stderr } = await promisify(execFile)("ffmpeg", listen, { env });
  expect(Number(/mean_volume: (\S+)/.exec(stderr)[1])).toBeGreaterThan(-45);
  expect((await api("GET", "/")).body).toMatch(/<!doctype html>/i);

  expect((await station.stop("SIGINT")).code).toBe(0);
  expect(processesIn(home)).toEqual([]);
}

test(
  "packed in a fresh clone and installed globally, without install scripts, it goes on air",
  async () => {
    const clone = tempDir();
    await run(clone, "git", "clone", repository, ".");
    const { stdout } = await run(clone, "npm", "pack");
    const prefix = privateDir();
    await run(
      prefix,
      "npm",
      "install",
      "--global",
      "--prefix",
      prefix,
      "--ignore-scripts",
      join(clone, stdout.trim().split("\n").at(-1)),
    );
    await expectDemoOnAir(join(prefix, "bin"));
  },
  TIMEOUT_MS,
);

test(
  "installed from a git URL, it goes on air and gives plugins their entry point",
  async () => {
    const project = privateDir();
    writeFileSync(join(project, "package.json"), "{}");
    await run(project, "npm", "install", `git+file://${repository}`);
    await run(project, "node", "--input-type=module", "-e", 'import "rigira/plugin"');
    await expectDemoOnAir(join(project, "node_modules/.bin"));
  },
  TIMEOUT_MS,
);
