import { spawn } from "node:child_process";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { onCleanUp, tempDir, toneFile, waitFor, writeTone } from "../../../support/index.js";
import { musicStore } from "../../../support/music-store.js";

async function withScript(body: string, settings = {}, mode = 0o755) {
  const dir = tempDir();
  writeFileSync(join(dir, "job"), body.startsWith("#!") ? body : `#!/bin/sh\n${body}\n`, { mode });
  const store = await musicStore({ SCRIPTS_PATH: dir, ...settings });
  return { dir, store, run: (more = {}) => store.run({ kind: "script", name: "job", ...more }) };
}

/** One child in the script's process group, and one in a group of its own. */
const withChildren = (pids: string) =>
  `sleep 300 & echo $! >> ${pids}\ntimeout 300 sleep 300 & echo $! >> ${pids}`;

function living(pids: string): string[] {
  const all = readFileSync(pids, "utf8").trim().split("\n");
  expect(all).toHaveLength(2);
  return all.filter((pid) => {
    try {
      return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    } catch {
      return false;
    }
  });
}

test("files are spooled, and other URIs pass through", async () => {
  const file = await writeTone(join(tempDir(), "100% a%20b.flac"), { pitch: 440 });
  const lines = [`file://${file}`, "", "rock/song.mp3", "spotify:track:1", file];
  const { run, store } = await withScript(`echo careful >&2; cat <<END\n${lines.join("\n")}\nEND`);
  const { items } = await run();
  expect(items.map(({ type, origin }) => [type, origin])).toEqual([
    ["spool", file],
    ["uri", "rock/song.mp3"],
    ["uri", "spotify:track:1"],
    ["spool", file],
  ]);
  expect(store.logged).toEqual(["careful"]);
});

test("it runs from / with its arguments and five variables", async () => {
  const report = `[process.cwd(), ...process.argv.slice(2), Object.keys(process.env).sort()]`;
  const { run } = await withScript(
    `#!${process.execPath}\nconsole.log("x:" + ${report}.join("|"))`,
  );
  const variables = "HOME,MPD_HOST,MPD_PORT,PATH,TMPDIR";
  expect((await run({ args: "a b;$HOME" })).origins).toEqual([`x:/|a b|$HOME|${variables}`]);
  expect((await run({ args: ["a;b", 2] })).origins).toEqual([`x:/|a;b|2|${variables}`]);
  expect((await run({ args: "" })).origins).toEqual([`x:/|${variables}`]);
});

test("its output reads the same in any common encoding", async () => {
  const file = await writeTone(join(tempDir(), "Però – sì.flac"), { pitch: 440 });
  const output = join(tempDir(), "output");
  const { run } = await withScript(`cat ${output}`);
  const text = `  file://${file} \r\n\r\n\tcittà/a.mp3\r\n`;
  const variants = [
    ...["utf8", "utf16le", "utf16be"].map((name) => iconv.encode(text, name, { addBOM: true })),
    ...["utf8", "utf16le", "windows-1252"].map((name) => iconv.encode(text, name)),
  ];
  for (const bytes of variants) {
    writeFileSync(output, bytes);
    expect((await run()).origins).toEqual([file, "città/a.mp3"]);
  }
});

test("it can name files whose names are and are not UTF-8", async () => {
  const [dir, tone] = [tempDir(), await toneFile({ pitch: 440 })];
  copyFileSync(tone, Buffer.from(`${dir}/a\x81\xe8.flac`, "latin1"));
  copyFileSync(tone, `${dir}/è.flac`);
  const { items, problems } = await (await withScript(`find ${dir} -type f`)).run();
  expect([items.length, problems]).toEqual([2, []]);
});

test.each([
  ["echo a.mp3; echo no feed >&2; exit 3", 0o755, "it exited with status 3: no feed"],
  ["true", 0o755, "it printed nothing"],
  ["kill -9 $$", 0o755, "it was killed by SIGKILL"],
  ["yes a.mp3", 0o755, "it printed more than 1048576 bytes (SCRIPT_MAX_OUTPUT)"],
  ["#!/bin/sh\r\necho a.mp3\r\n", 0o755, "the program on its #! line does not exist"],
  ["echo a.mp3", 0o644, "it is not executable"],
])("%j yields nothing, and says why", async (body, mode, reason) => {
  const { items, problems } = await (await withScript(body, {}, mode)).run();
  expect(items).toEqual([]);
  expect(problems).toEqual([expect.stringContaining(`the script job: ${reason}`)]);
});

test("only a plain name inside SCRIPTS_PATH is run", async () => {
  const { run, dir } = await withScript("true");
  await expect(run({ name: "../job" })).rejects.toThrow("name: should be a plain file name");
  expect((await run({ name: "other" })).problems[0]).toContain(`it is not in ${dir}`);
});

test.each([
  ["ends", "echo a.mp3", []],
  ["runs out of time", "wait", ["the script job: it ran for more than 2 s (SCRIPT_TIMEOUT)"]],
])("its children die when it %s", async (_, ending, problems) => {
  const pids = join(tempDir(), "pids");
  const { run } = await withScript(`${withChildren(pids)}\n${ending}`, { SCRIPT_TIMEOUT: 2 });
  expect((await run()).problems).toEqual(problems);
  await waitFor(() => living(pids).length === 0);
});

test("its children die when the worker is killed", async () => {
  const pids = join(tempDir(), "pids");
  const { dir } = await withScript(`${withChildren(pids)}\nwait`);
  const module = new URL("../../../../src/workers/audiogen/scripts/run-script.ts", import.meta.url);
  const context = "{ settings: { SCRIPT_TIMEOUT: 300 }, signal: new AbortController().signal }";
  const code = `import("${module}").then((m) => m.runScript("${dir}/job", [], ${context}))`;
  const worker = spawn(process.execPath, ["--import", "tsx", "-e", code], { stdio: "inherit" });
  onCleanUp(() => worker.kill("SIGKILL"));
  await waitFor(() => living(pids).length === 2);
  worker.kill("SIGKILL");
  await waitFor(() => living(pids).length === 0);
});
