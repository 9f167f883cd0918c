import { existsSync } from "node:fs";
import { join } from "node:path";
import { CONSOLE, generateClient, tool } from "./setup/build-steps.js";
import { main, ROOT } from "./setup/run.js";

await main(() => {
  generateClient();
  for (const project of [".", CONSOLE, "scripts"]) {
    if (existsSync(join(ROOT, project, "tsconfig.json"))) tool("tsc", ["-p", project, "--noEmit"]);
  }
});
