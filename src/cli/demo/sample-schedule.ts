import { readValue, type StationValue, writeValue } from "../../shared/database/station-values.js";
import { Conflict, NotFound, OutdatedVersion } from "../../shared/errors.js";
import { deleteAction } from "../../shared/schedule/actions.js";
import { deleteAlarm } from "../../shared/schedule/alarms.js";
import { createEvent } from "../../shared/schedule/events.js";
import type { Store } from "../../shared/station/station.js";
import { demoFolders } from "./demo-audio.js";

/** The ids of the demo's alarms, so that one which the user has deleted is not added again. */
const SAMPLE_ALARMS: StationValue<number[]> = { name: "demo_alarms", initial: [] };
const FIRST_JINGLE_SECONDS = 20;
const UNEDITED = 1;

function sampleEvents({ settings, clock }: Store) {
  const { music, jingles, timeSignal } = demoFolders(settings.DATA_DIR);
  const start = Math.ceil(clock.now() / 1000) + FIRST_JINGLE_SECONDS;
  return [
    {
      alarm: { kind: "frequency", nick: "Jingle", interval: 60, start, timing: "hard", grace: 20 },
      actions: [{ kind: "randomdir", nick: "Any jingle", paths: [jingles], howmany: 1 }],
    },
    {
      alarm: {
        kind: "cron",
        nick: "Time signal",
        cron_format: "0 * * * *",
        timing: "hard",
        priority: 10,
        grace: 5,
      },
      actions: [{ kind: "static", nick: "Pips", paths: [timeSignal] }],
    },
    {
      alarm: { kind: "cron", nick: "Evening session", cron_format: "0 20 * * *" },
      actions: [{ kind: "randomdir", nick: "Four songs", paths: [music], howmany: 4 }],
    },
  ];
}

export async function addSampleSchedule(store: Store): Promise<void> {
  const ids = [...(await readValue(store.db, SAMPLE_ALARMS))];
  for (const event of sampleEvents(store).slice(ids.length)) {
    ids.push((await createEvent(store, event)).id);
    await writeValue(store.db, SAMPLE_ALARMS, ids);
  }
}

function keepIfChanged(error: unknown): void {
  if (![NotFound, OutdatedVersion, Conflict].some((kind) => error instanceof kind)) throw error;
}

/** Keeps the demo's jingle from cutting into a real station. What the user has edited stays. */
export async function removeSampleSchedule(store: Store): Promise<void> {
  const ids = await readValue(store.db, SAMPLE_ALARMS);
  if (ids.length === 0) return;
  for (const alarm of await store.db.alarm.findMany({
    where: { id: { in: ids }, version: UNEDITED },
  })) {
    const edited = { id: { in: alarm.actionIds }, version: { not: UNEDITED } };
    if ((await store.db.action.count({ where: edited })) > 0) continue;
    await deleteAlarm(store, alarm.id, UNEDITED).catch(keepIfChanged);
    for (const id of alarm.actionIds) await deleteAction(store, id, UNEDITED).catch(keepIfChanged);
  }
  await writeValue(store.db, SAMPLE_ALARMS, []);
  store.log.info("removed the demo's sample events, except any that were edited");
}
