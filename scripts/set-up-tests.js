// Sets up whatever the tests, the benchmark and the chaos run need and this machine lacks.
import { build } from "./setup/build-steps.js";
import { installNodePackages } from "./setup/node-packages.js";
import { main } from "./setup/run.js";
import { installSystemPackages } from "./setup/system-packages.js";
import { packagesForTests } from "./setup/test-packages.js";

await main(async () => {
  installNodePackages();
  build();
  await installSystemPackages(packagesForTests);
});
