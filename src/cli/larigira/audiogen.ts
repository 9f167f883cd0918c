#!/usr/bin/env node
import { createProgram } from "../program.js";
import { runCommand } from "../run-command.js";

await runCommand(() =>
  createProgram().parseAsync(["audiogen", ...process.argv.slice(2)], { from: "user" }),
);
