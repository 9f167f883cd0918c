// npm runs this after `npm install` in a checkout, before packing, and to install from a git URL.
import { main, SetupError } from "./setup/run.js";

const { _PACOTE_NO_PREPARE_: preparingGitClone, npm_config_global: global } = process.env;

await main(async () => {
  // For a git URL npm runs `npm install` in a temporary clone, and then this script once more.
  if (!preparingGitClone) return void (await import("./build.js"));
  // That install inherits --global, and wrecks the folder that the real one is being unpacked in.
  if (global === "true") {
    throw new SetupError(
      "npm cannot build a package from a git URL and install it globally in one step. Run:\n" +
        '  npm install --global "$(npm pack --silent GIT_URL)"',
    );
  }
});
