import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../errors.js";
import { parseAudiospec } from "../kinds/audiospec.js";
import { parseTimespec, type Timespec } from "../kinds/timespec.js";
import { parseDaypart } from "../programme/daypart-spec.js";
import type { Store } from "../station/station.js";
import type { Json } from "../text/json.js";
import { type ScheduleFile, TABLES, type Table } from "./schedule-file.js";

export interface ImportedRecord {
  table: Table;
  id: number;
  spec: Json;
  /** `different`: another record is stored under its id. */
  status: "new" | "same" | "different";
  /** Why it is kept disabled. */
  problem?: string;
  timespec?: Timespec;
}

export interface ImportPlan {
  records: ImportedRecord[];
  warnings: string[];
}

export function describeRecord({ table, id }: Pick<ImportedRecord, "table" | "id">): string {
  return `${table.slice(0, -1)} ${id}`;
}

/** A file whose records have been validated. That takes a while, so it comes before any lock. */
export type CheckedFile = ScheduleFile & { records: Omit<ImportedRecord, "status">[] };

export function checkRecords(
  { registry, zone }: Pick<Store, "registry" | "zone">,
  file: ScheduleFile,
): CheckedFile {
  const records = TABLES.flatMap((table) =>
    [...file[table]].map(([id, spec]) => {
      const record: Omit<ImportedRecord, "status"> = { table, id, spec };
      try {
        if (table === "alarms") record.timespec = parseTimespec(registry, zone, spec);
        if (table === "actions") parseAudiospec(registry, spec);
        if (table === "dayparts") parseDaypart(registry, spec);
      } catch (error) {
        record.problem = messageOf(error);
      }
      return record;
    }),
  );
  return { ...file, records };
}

/** Says what importing `file` would do to each record. */
export function planImport(
  { zone }: Pick<Store, "zone">,
  file: CheckedFile,
  stored: Record<Table, Map<number, Json>>,
): ImportPlan {
  const records = file.records.map((record): ImportedRecord => {
    const present = stored[record.table].get(record.id);
    if (present === undefined) return { ...record, status: "new" };
    return { ...record, status: isDeepStrictEqual(present, record.spec) ? "same" : "different" };
  });

  const warnings = records.flatMap((record) => {
    if (record.problem) return `${describeRecord(record)} is kept, but disabled: ${record.problem}`;
    return (record.timespec?.actionIds ?? [])
      .filter((id) => !file.actions.has(id))
      .map((id) =>
        stored.actions.has(id)
          ? `${describeRecord(record)} names action ${id}, which is not in the file; the stored one is used`
          : `${describeRecord(record)} names action ${id}, which does not exist and will be skipped`,
      );
  });
  if (file.timezone !== undefined && file.timezone !== zone.name) {
    warnings.push(`the file was exported in ${file.timezone}, but TIMEZONE is ${zone.name}`);
  }
  return { records, warnings };
}
