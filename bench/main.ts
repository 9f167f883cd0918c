// `npm run bench -- [SECTION...]`. Each figure is printed beside its baseline from the same run.

import { cpus, totalmem } from "node:os";
import { cleanUp } from "../test/support/index.js";
import type { Figure } from "./figure.js";
import { machineTicks } from "./process-stats.js";

const SECTIONS: Record<string, () => Promise<Figure[]>> = {
  timing: async () => (await import("./timing.js")).benchTiming(),
  schedule: async () => (await import("./schedule.js")).benchSchedule(),
  music: async () => (await import("./music.js")).benchMusic(),
  history: async () => (await import("./history.js")).benchHistory(),
  footprint: async () => (await import("./footprint.js")).benchFootprint(),
  recovery: async () => (await import("./recovery.js")).benchRecovery(),
  downloads: async () => (await import("./downloads.js")).benchDownloads(),
  console: async () => (await import("./console.js")).benchConsole(),
  soak: async () => (await import("./soak.js")).benchSoak(),
};

function row({ name, value, unit, baseline, target, met }: Figure): string {
  const shown = (number: number): string =>
    `${number >= 100 ? Math.round(number) : Number(number.toPrecision(3))} ${unit}`.trim();
  const beside = baseline ? `${shown(baseline.value)} (${baseline.name})` : "";
  return `| ${name} | ${shown(value)} | ${beside} | ${target}${met ? "" : " **MISSED**"} |`;
}

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !(name in SECTIONS));
if (unknown) {
  console.error(
    `There is no section "${unknown}". The sections are ${Object.keys(SECTIONS).join(", ")}.`,
  );
  process.exit(2);
}

console.log(
  `${cpus().length} x ${cpus()[0]?.model}, ${Math.round(totalmem() / 1024 ** 3)} GB, Node ${process.version}`,
);
let missed = 0;
for (const [name, measure] of Object.entries(SECTIONS)) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  const before = machineTicks();
  const figures = await measure().finally(cleanUp);
  const after = machineTicks();
  console.log(
    `\n### ${name}\n\n| Measure | Result | Baseline | Target |\n| --- | --- | --- | --- |`,
  );
  for (const figure of figures) console.log(row(figure));
  const stolen = (100 * (after.stolen - before.stolen)) / (after.all - before.all);
  console.log(`\nA hypervisor took ${stolen.toFixed(1)}% of the processors' time.`);
  missed += figures.filter(({ met }) => !met).length;
}
console.log(`\n${missed} targets missed`);
process.exit(missed > 0 ? 1 : 0);
