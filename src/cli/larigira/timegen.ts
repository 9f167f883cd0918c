#!/usr/bin/env node
import { Command } from "commander";
import { runCommand } from "../run-command.js";
import { findRings, type TimegenOptions } from "../timegen.js";

const program = new Command("larigira-timegen")
  .description("print the next rings of a timespec, as local times")
  .argument("<spec>", "a JSON file, or - for standard input")
  .option("--now <epoch>", "count from this instant")
  .option("--howmany <n>", "how many rings", "1")
  .action(async (spec: string, options: TimegenOptions) => {
    const { zone, ringsMs, ranOut } = await findRings(spec, options);
    for (const ringMs of ringsMs) console.log(zone.local(ringMs));
    if (ranOut) console.log("None");
  });

await runCommand(() => program.parseAsync());
