#!/usr/bin/env node
import { existsSync } from "node:fs";
import { rename, writeFile } from "node:fs/promises";
import { Command } from "commander";
import { recordChange } from "../../shared/access/changes.js";
import { absolutePath } from "../../shared/config/setting-types.js";
import { durationField } from "../../shared/kinds/fields.js";
import { atField, validate } from "../../shared/kinds/validate.js";
import { createEvent } from "../../shared/schedule/events.js";
import type { Store } from "../../shared/station/station.js";
import { decodeText } from "../../shared/text/decode.js";
import { isJsonObject, type JsonObject, parseJson } from "../../shared/text/json.js";
import { readLimited } from "../../shared/text/read-input.js";
import { importAtFirstStart } from "../../shared/transfer/import-schedule.js";
import {
  MAX_IMPORT_BYTES,
  parseScheduleFile,
  readScheduleFile,
  readStoredSchedule,
} from "../../shared/transfer/schedule-file.js";
import { loadContext } from "../context.js";
import { withStoreIn } from "../open-store.js";
import { runCommand } from "../run-command.js";
import { commandLineUser } from "../terminal.js";

/** Works on the station's database, unless `-f` names a file other than the one that it came from. */
async function onSchedule<T>(
  onFile: (path: string) => Promise<T>,
  onStore: (store: Store) => Promise<T>,
): Promise<T> {
  const context = await loadContext({});
  const { file } = program.opts<{ file?: string }>();
  if (file !== undefined && absolutePath(file) !== context.settings.DB_URI) return onFile(file);
  return withStoreIn(context, async (store) => {
    await importAtFirstStart(store);
    return onStore(store);
  });
}

async function list(): Promise<void> {
  const { alarms, actions } = await onSchedule(readScheduleFile, ({ db }) =>
    readStoredSchedule(db),
  );
  for (const alarm of alarms.values()) {
    const ids = isJsonObject(alarm) && Array.isArray(alarm.actions) ? alarm.actions : [];
    for (const action of ids.flatMap((id) => actions.get(Number(id)) ?? [])) {
      console.log(JSON.stringify({ alarm, action }, null, 4));
    }
  }
}

async function addToFile(path: string, alarm: JsonObject, action: JsonObject): Promise<void> {
  const bytes = existsSync(path) ? await readLimited(path, MAX_IMPORT_BYTES) : Buffer.from("");
  const { alarms, actions } = parseScheduleFile(bytes, path);
  const nextId = (table: Map<number, unknown>): number =>
    [...table.keys()].reduce((a, b) => Math.max(a, b), 0) + 1;
  const actionId = nextId(actions);
  const document = {
    ...Object(parseJson(decodeText(bytes).trim() || '{"_default": {}}', path)),
    actions: Object.fromEntries(actions.set(actionId, action)),
    alarms: Object.fromEntries(alarms.set(nextId(alarms), { ...alarm, actions: [actionId] })),
  };
  await writeFile(`${path}.part`, JSON.stringify(document, null, 2));
  await rename(`${path}.part`, path);
}

async function add(options: { interval: string }): Promise<void> {
  const interval = atField("--interval", () => validate(durationField(1), options.interval));
  const [alarm, action] = [
    { kind: "frequency", interval, start: 1 },
    { kind: "mpd", howmany: 1 },
  ];
  await onSchedule(
    (path) => addToFile(path, alarm, action),
    async (store) => {
      const { id } = await createEvent(store, { alarm, actions: [action] });
      await recordChange(store, commandLineUser(), "events.create", {
        id,
        alarm,
        actions: [action],
      });
    },
  );
}

const program = new Command("larigira-dbmanage").option(
  "-f, --file <file>",
  "work on this db.json, not on the station",
);
program.command("list").description("print each alarm with each of its actions").action(list);
program
  .command("add")
  .description("add a frequency alarm with one mpd action")
  .option("--interval <n>", "seconds between rings", "3600")
  .action(add);

await runCommand(() => program.parseAsync());
