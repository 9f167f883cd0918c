import { recordChange } from "../shared/access/changes.js";
import type { Store } from "../shared/station/station.js";
import { nextRings } from "../shared/timegen/rings.js";
import {
  checkRecords,
  describeRecord,
  type ImportedRecord,
  planImport,
} from "../shared/transfer/import-plan.js";
import { importSchedule, summarize } from "../shared/transfer/import-schedule.js";
import { readScheduleFile, readStoredSchedule } from "../shared/transfer/schedule-file.js";
import type { CommonOptions } from "./context.js";
import { withStore } from "./open-store.js";
import { commandLineUser, printable } from "./terminal.js";

const SHOWN_RINGS = 3;

function describeAlarm({ zone, clock }: Store, record: ImportedRecord): string {
  const { timespec } = record;
  const rings = timespec?.enabled ? nextRings(timespec.nextRing, clock.now(), SHOWN_RINGS) : [];
  const never = timespec?.enabled ? "no further rings" : "disabled";
  const nick = timespec?.nick ? ` (${printable(timespec.nick)})` : "";
  return `${describeRecord(record)}${nick}: ${rings.map((ringMs) => zone.iso(ringMs)).join(", ") || never}`;
}

export async function importFile(
  path: string,
  options: CommonOptions & { dryRun?: boolean; overwrite?: boolean },
): Promise<void> {
  const file = await readScheduleFile(path);
  await withStore(options, async (store) => {
    const plan = options.dryRun
      ? planImport(store, checkRecords(store, file), await readStoredSchedule(store.db))
      : await importSchedule(store, file, options.overwrite === true);
    for (const warning of plan.warnings) console.error(`warning: ${printable(warning)}`);
    if (!options.dryRun) {
      if (plan.records.some(({ status }) => status !== "same"))
        await recordChange(store, commandLineUser(), "import", { file: path });
      console.log(`Imported. ${summarize(plan)}`);
      return;
    }
    for (const record of plan.records) {
      if (record.table === "alarms") console.log(describeAlarm(store, record));
      if (record.status === "different" && !options.overwrite) {
        console.error(
          `warning: another record is stored as ${describeRecord(record)}; importing needs --overwrite`,
        );
      }
    }
    console.log(`Nothing was changed. An import would give ${summarize(plan)}`);
  });
}
