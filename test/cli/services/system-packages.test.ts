import { spawnSync } from "node:child_process";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../../scripts/setup/run.js";
import { ensureBuilt, tempDir } from "../../support/index.js";

const SUDO = process.getuid() === 0 ? "" : "sudo ";

/** Runs the set-up on a machine whose only programs are these shell scripts. */
function setUpWith(programs) {
  ensureBuilt();
  const bin = tempDir();
  symlinkSync("/usr/bin/env", join(bin, "env"));
  for (const [name, body] of Object.entries(programs)) {
    writeFileSync(join(bin, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }
  const script = `
    import { main } from "${ROOT}scripts/setup/run.js";
    import { installSystemPackages } from "${ROOT}scripts/setup/system-packages.js";
    await main(() => installSystemPackages((c) => c.packagesForStart({ mpd: true, redis: true })));`;
  const options = { cwd: bin, env: { PATH: bin }, encoding: "utf8" } as const;
  return { bin, ...spawnSync(process.execPath, ["--input-type=module", "-e", script], options) };
}

test("what is missing is announced, then installed with apt", () => {
  const { bin, status, stderr } = setUpWith({
    ffmpeg: "",
    sudo: '[ "$1" = -n ] || exec "$@"',
    "apt-get": `echo "apt ran" >&2; echo "$@" >> "$PATH/calls"
      case "$*" in *install*) /bin/cp "$0" "$PATH/mpd"; /bin/cp "$0" "$PATH/redis-server";; esac`,
  });
  expect(stderr).toMatch(/^These system packages .* with apt: mpd redis-server\napt ran/);
  expect(readFileSync(join(bin, "calls"), "utf8")).toMatch(
    /update\n.* install .* mpd redis-server\n$/,
  );
  expect(status).toBe(0);
});

test("where apt fails, the command to run is printed", () => {
  const { status, stderr } = setUpWith({ "apt-get": "exit 100" });
  expect(stderr).toContain(
    `${SUDO}apt-get install -y --no-install-recommends mpd redis-server ffmpeg`,
  );
  expect(status).toBe(1);
});

test("another system gets its own command and package names", () => {
  const { status, stderr } = setUpWith({ dnf: "", mpd: "" });
  expect(stderr).toBe(
    `rigira: redis, ffmpeg are not installed. Run this, then try again:\n  ${SUDO}dnf install redis ffmpeg\n`,
  );
  expect(status).toBe(1);
});
