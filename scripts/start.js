// npm start: sets up whatever is missing, then becomes `rigira start`.
import { readFileSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build } from "./setup/build-steps.js";
import { installNodePackages } from "./setup/node-packages.js";
import { main } from "./setup/run.js";
import { installSystemPackages } from "./setup/system-packages.js";

const args = process.argv.slice(2);
const { values } = parseArgs({
  args,
  strict: false,
  options: { music: { type: "string" }, config: { type: "string" } },
});

function namesRedis() {
  const file = String(values.config ?? "");
  const written = statSync(file, { throwIfNoEntry: false })?.isFile()
    ? readFileSync(file, "latin1")
    : "";
  const named = ["REDIS_URL", "RIGIRA_REDIS_URL", "LARIGIRA_REDIS_URL"].some(
    (name) => process.env[name],
  );
  return named || /^[^#;\n]*REDIS_URL\s*=\s*\S/im.test(written);
}

await main(async () => {
  // npm moves to the checkout, but the paths that the user typed start from where they were.
  if (process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
  installNodePackages();
  build();
  if (values.help || values.h) return;
  const mpd = Boolean(values.demo || values.music);
  await installSystemPackages(({ packagesForStart }) =>
    packagesForStart({ mpd, redis: !namesRedis() }),
  );
});

const entry = new URL("../dist/cli/main.js", import.meta.url);
process.argv = [process.execPath, fileURLToPath(entry), "start", ...args];
await import(entry.href);
