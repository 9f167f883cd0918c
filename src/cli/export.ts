import { formatScheduleFile, readStoredSchedule } from "../shared/transfer/schedule-file.js";
import type { CommonOptions } from "./context.js";
import { withStore } from "./open-store.js";

export function exportSchedule(options: CommonOptions): Promise<void> {
  return withStore(options, async ({ db, zone }) => {
    const stored = await db.$transaction(readStoredSchedule, { isolationLevel: "RepeatableRead" });
    process.stdout.write(formatScheduleFile({ ...stored, timezone: zone.name }));
  });
}
