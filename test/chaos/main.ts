import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { cleanUp } from "../support/index.js";
import { runChaos } from "./run.js";

const options = new Command("npm run chaos --")
  .description("Runs a station, injects faults, and judges it by MPD's sound and the database")
  .option("--seed <n>", "decides the faults and their order", Number, 1)
  .option("--minutes <m>", "how long to go on injecting faults", Number, 5)
  .option("--only <pattern>", "only the faults whose names match", (text) => new RegExp(text, "i"))
  .option("--outage-seconds <s>", "how long a server stays away", Number, 60)
  .option("--guard-off", "turn the duplicate guard off, to see the judge fail")
  .option("--keep <dir>", "write the logs and the evidence there")
  .parse()
  .opts();

try {
  const { evidence, violations, unavailable, logs } = await runChaos({
    ...options,
    report: console.log,
  });
  if (options.keep) {
    mkdirSync(options.keep, { recursive: true });
    writeFileSync(join(options.keep, "station.log"), logs.join("\n"));
    writeFileSync(join(options.keep, "evidence.json"), JSON.stringify(evidence));
  }
  const states = evidence.rings.map(({ occurrences }) => occurrences[0]?.state);
  const counts = [...new Set(states)].map(
    (state) => `${states.filter((one) => one === state).length} ${state}`,
  );
  console.log(`\n${evidence.faults.length} faults, ${states.length} rings: ${counts.join(", ")}`);
  if (unavailable.length > 0)
    console.log(`Left out, because they need root: ${unavailable.join("; ")}`);
  for (const { rule, detail } of violations) console.log(`${rule}: ${detail}`);
  console.log(`${violations.length} violations`);
  process.exitCode = violations.length > 0 ? 1 : 0;
} finally {
  await cleanUp();
}
process.exit();
