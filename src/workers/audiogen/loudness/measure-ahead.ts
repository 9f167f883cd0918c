// An action is prepared only seconds before its ring, too late to analyse a long file.
import type { Store } from "../../../shared/station/station.js";
import { generate, type ItemMaker, newJob } from "../generate.js";
import { checkFile } from "../inspect-audio.js";
import { stampOf } from "../library/folders.js";
import { usableSpecs } from "../usable-specs.js";
import { measureFile } from "./measure-file.js";

const HORIZON_MS = 2 * 3_600_000;
const MAX_ALARMS = 100;
const MAX_REMEMBERED = 5000;

/** Measures the local files that the next alarms would play. `done` spares it those it has seen. */
export async function measureAhead(
  store: Store,
  done: Set<string>,
  signal: AbortSignal,
): Promise<void> {
  const { db, clock, registry } = store;
  const alarms = await db.alarm.findMany({
    where: { planAt: { lt: new Date(clock.now() + HORIZON_MS) } },
    select: { actionIds: true },
    orderBy: { planAt: "asc" },
    take: MAX_ALARMS,
  });
  const ids = [...new Set(alarms.flatMap(({ actionIds }) => actionIds))];
  if (ids.length === 0) return;
  const actions = await db.action.findMany({ where: { id: { in: ids }, problem: null } });
  const job = newJob(store, { owner: "preview", purpose: "simulation", signal });
  const measure: ItemMaker = async (source) => {
    if ("path" in source) {
      const key = `${stampOf(await checkFile(source.path))} ${source.path}`;
      if (!done.has(key)) await measureFile(source.path, job, "background");
      if (done.size >= MAX_REMEMBERED) done.clear();
      done.add(key);
    }
    return { type: "uri", location: "", origin: "" };
  };
  for (const action of actions) {
    for (const spec of usableSpecs(registry, action.spec)) {
      if (!spec.kind.pool && spec.kind.onlyReads?.(spec.fields)) await generate(spec, job, measure);
    }
  }
}
