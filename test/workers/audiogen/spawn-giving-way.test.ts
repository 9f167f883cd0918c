import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { isAlive } from "../../../src/cli/services/server.js";
import { takeRightOfWay } from "../../../src/shared/right-of-way.js";
import { spawnGivingWay } from "../../../src/workers/audiogen/spawn-giving-way.js";
import { onCleanUp, tempDir, toneFile, waitFor } from "../../support/index.js";
import { musicStore } from "../../support/music-store.js";

const statOf = (pid) => readFileSync(`/proc/${pid}/stat`, "latin1");

afterEach(() => vi.unstubAllEnvs());

test("a program is stopped around a ring, and goes on afterwards", async () => {
  const child = spawnGivingWay("sleep", ["300"], {});
  onCleanUp(() => child.kill("SIGKILL"));
  await waitFor(() => {
    takeRightOfWay(50);
    return statOf(child.pid).includes(") T ");
  });
  takeRightOfWay(Number.POSITIVE_INFINITY);
  await waitFor(() => statOf(child.pid).includes("(sleep) S "));
});

test("a stopped program dies when the worker is killed", async () => {
  const module = new URL("../../../src/workers/audiogen/spawn-giving-way.ts", import.meta.url);
  const start = `m.spawnGivingWay("sleep", ["300"], { cwd: "${tempDir()}" })`;
  const code = `import("${module}").then((m) => console.log(String(${start}.pid)))`;
  const worker = spawn(process.execPath, ["--import", "tsx", "-e", code]);
  onCleanUp(() => worker.kill("SIGKILL"));
  const pid = Number((await once(worker.stdout, "data"))[0]);
  await waitFor(() => statOf(pid).includes("(sleep)"));

  process.kill(pid, "SIGSTOP");
  worker.kill("SIGKILL");
  await waitFor(() => !isAlive(pid));
});

test("a missing ffmpeg is not held against the file", async () => {
  const [store, path] = [await musicStore({ TRIM_SILENCE: true }), await toneFile({ pitch: 440 })];
  const bin = tempDir();
  for (const name of ["setpriv", "true"]) symlinkSync(`/usr/bin/${name}`, join(bin, name));
  vi.stubEnv("PATH", bin);

  expect((await store.run({ kind: "static", paths: [path] })).origins).toEqual([path]);
  expect(store.logged).toEqual([
    `${path} airs at its own loudness: ffmpeg cannot be run; install it`,
  ]);
  expect(await store.db.measurement.count()).toBe(0);
});
