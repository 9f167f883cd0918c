#!/usr/bin/env node
import { createProgram } from "../program.js";
import { runCommand } from "../run-command.js";

// `pkill -ALRM larigira` goes by the name of the process.
process.title = "larigira";
await runCommand(() =>
  createProgram().parseAsync(["start", ...process.argv.slice(2)], { from: "user" }),
);
