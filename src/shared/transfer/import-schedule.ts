import { existsSync } from "node:fs";
import { batches } from "../batches.js";
import type { Queryable } from "../database/database.js";
import { readValue, type StationValue, writeValue } from "../database/station-values.js";
import { Conflict, UserError } from "../errors.js";
import { lockAlarms, replanAlarms } from "../schedule/alarm-plans.js";
import { publish } from "../station/notices.js";
import type { Store } from "../station/station.js";
import {
  checkRecords,
  describeRecord,
  type ImportedRecord,
  type ImportPlan,
  planImport,
} from "./import-plan.js";
import {
  readScheduleFile,
  readStoredSchedule,
  type ScheduleFile,
  TABLES,
  type Table,
} from "./schedule-file.js";

const BATCH = 2000;
const MAX_NAMED_CONFLICTS = 10;

/** Whether the station has a schedule of its own, or has had one, so that DB_URI is left alone. */
const hasHadSchedule: StationValue<boolean> = { name: "has_had_schedule", initial: false };

async function storeRecords(tx: Queryable, table: Table, records: ImportedRecord[]): Promise<void> {
  const [column, update] =
    table === "dayparts" ? ["", ""] : [", problem", ", problem = excluded.problem"];
  for (const batch of batches(
    records.filter((record) => record.table === table),
    BATCH,
  )) {
    await tx.$executeRawUnsafe(
      `INSERT INTO ${table} (id, spec${column})
       SELECT id, coalesce(spec, 'null')${column}
       FROM jsonb_to_recordset($1::jsonb) AS r(id int, spec jsonb, problem text)
       ON CONFLICT (id) DO UPDATE SET spec = excluded.spec, version = ${table}.version + 1${update}`,
      JSON.stringify(batch.map(({ id, spec, problem }) => ({ id, spec, problem }))),
    );
  }
}

/** An alarm may name an action that is gone, and a new action must not take that id. */
async function advanceIds(tx: Queryable): Promise<void> {
  for (const table of TABLES) {
    const named =
      table === "actions" ? "(SELECT max(named) FROM alarms, unnest(action_ids) named)" : "NULL";
    await tx.$executeRawUnsafe(
      `SELECT setval(sequence, highest) FROM (
         SELECT pg_get_serial_sequence('${table}', 'id')::regclass AS sequence,
           greatest((SELECT max(id) FROM ${table}), ${named}) AS highest) ids
       WHERE highest > coalesce(pg_sequence_last_value(sequence), 0)`,
    );
  }
}

function refuseConflicts({ records }: ImportPlan): void {
  const different = records.filter(({ status }) => status === "different").map(describeRecord);
  if (different.length === 0) return;
  const more =
    different.length > MAX_NAMED_CONFLICTS
      ? ` and ${different.length - MAX_NAMED_CONFLICTS} more`
      : "";
  throw new Conflict(
    `nothing was imported, because other records are stored as ${different.slice(0, MAX_NAMED_CONFLICTS).join(", ")}${more}; use --overwrite to replace them`,
  );
}

/** Imports everything or nothing. Ids are kept. */
export function importSchedule(
  store: Store,
  file: ScheduleFile,
  overwrite: boolean,
): Promise<ImportPlan> {
  const checked = checkRecords(store, file);
  return store.db.$transaction(async (tx) => {
    await tx.$executeRaw`LOCK TABLE actions, alarms, dayparts IN EXCLUSIVE MODE`;
    const plan = planImport(store, checked, await readStoredSchedule(tx));
    if (!overwrite) refuseConflicts(plan);
    const changed = plan.records.filter(({ status }) => status !== "same");
    if (changed.length === 0) return plan;

    const idsOf = (table: Table): number[] =>
      changed.filter((record) => record.table === table).map(({ id }) => id);
    const affected = await tx.$queryRaw<{ id: number }[]>`
      SELECT id FROM alarms WHERE id = ANY(${idsOf("alarms")}::int[]) OR action_ids && ${idsOf("actions")}::int[]`;
    const locked = await lockAlarms(
      store,
      tx,
      affected.map(({ id }) => id),
    );
    for (const table of TABLES) await storeRecords(tx, table, changed);
    const alarms = new Map(
      [...locked, ...changed.filter(({ table }) => table === "alarms")].map((alarm) => [
        alarm.id,
        alarm,
      ]),
    );
    for (const batch of batches(alarms.values(), BATCH))
      await replanAlarms(store, tx, batch, "an import replaced it");
    await advanceIds(tx);
    await writeValue(tx, hasHadSchedule, true);
    await publish(tx, { type: "programme" });
    return plan;
  });
}

export function summarize({ records }: ImportPlan): string {
  const count = (table: Table, status: string): number =>
    records.filter((one) => one.table === table && one.status === status).length;
  return TABLES.filter(
    (table) => table !== "dayparts" || records.some((one) => one.table === table),
  )
    .map(
      (table) =>
        `${table}: ${count(table, "new")} new, ${count(table, "different")} replaced, ${count(table, "same")} unchanged`,
    )
    .join("; ");
}

/** Imports larigira's file into a station that has never had a schedule. A bad file stops no music. */
export async function importAtFirstStart(store: Store): Promise<void> {
  const { db, settings, log } = store;
  if (await readValue(db, hasHadSchedule)) return;
  if ((await db.alarm.findFirst()) || (await db.action.findFirst()))
    return writeValue(db, hasHadSchedule, true);
  if (!existsSync(settings.DB_URI)) return;
  try {
    const plan = await importSchedule(store, await readScheduleFile(settings.DB_URI), false);
    log.info(`imported ${settings.DB_URI}: ${summarize(plan)}`);
    for (const warning of plan.warnings) log.warn(warning);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    log.error(`${error.message}; mend it, then run \`rigira import ${settings.DB_URI}\``);
  }
}
