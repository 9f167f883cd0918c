import { build } from "./setup/build-steps.js";
import { installNodePackages } from "./setup/node-packages.js";
import { main } from "./setup/run.js";

await main(() => {
  installNodePackages();
  build();
});
