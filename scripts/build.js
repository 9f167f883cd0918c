import { build } from "./setup/build-steps.js";
import { main } from "./setup/run.js";

await main(build);
