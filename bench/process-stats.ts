// What Linux says about a process.
import { readdirSync, readFileSync } from "node:fs";

const TICKS_A_SECOND = 100;

export function memoryMb(pid: number, measure: "Rss" | "Pss"): number {
  const rollup = readFileSync(`/proc/${pid}/smaps_rollup`, "utf8");
  return Number(new RegExp(`^${measure}:\\s+(\\d+)`, "m").exec(rollup)?.[1]) / 1024;
}

export function cpuSeconds(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1]?.split(" ") ?? [];
  return (Number(fields[11]) + Number(fields[12])) / TICKS_A_SECOND;
}

export function childrenOf(pid: number): number[] {
  return (readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ?? []).map(
    Number,
  );
}

export function commandOf(pid: number): string {
  return readFileSync(`/proc/${pid}/comm`, "utf8").trim();
}

export function openFiles(pid: number): number {
  return readdirSync(`/proc/${pid}/fd`).length;
}

/** Ticks of all processors so far: in all, and those that a hypervisor gave to other machines. */
export function machineTicks(): { all: number; stolen: number } {
  const ticks = readFileSync("/proc/stat", "latin1").split(/\s+/).slice(1, 9).map(Number);
  return { all: ticks.reduce((sum, count) => sum + count), stolen: ticks[7] ?? 0 };
}
