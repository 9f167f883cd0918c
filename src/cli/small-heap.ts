import { setFlagsFromString } from "node:v8";

/**
 * V8 sizes its heap for the machine, and on a large one lets a hundred megabytes of garbage pile up.
 * A station runs for months beside other things, so it trades a little speed for a steady size.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
  // With so little to collect, waking other threads and waiting for them costs more than they save.
  setFlagsFromString("--no-parallel-scavenge");
  setFlagsFromString("--heap-growing-percent=30");
}
