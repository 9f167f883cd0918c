import { access, constants } from "node:fs/promises";
import { Breather } from "../../shared/breather.js";
import { readValue } from "../../shared/database/station-values.js";
import { codeOf, messageOf } from "../../shared/errors.js";
import { type Audiospec, parseAudiospec, withFallbacks } from "../../shared/kinds/audiospec.js";
import { loadProgramme } from "../../shared/programme/programme.js";
import type { Finding } from "../../shared/station/reports.js";
import type { Store } from "../../shared/station/station.js";
import { eventsEnabled } from "../../shared/station/switches.js";
import { findScript } from "../../workers/audiogen/scripts/find-script.js";
import { fault, ok, warning } from "./findings.js";

const MAX_FINDINGS = 100;
const CHECK = "Schedule";

/** Every audiospec that can come to air, with what to call it. */
async function specsInUse(store: Store): Promise<[name: string, spec: unknown][]> {
  const { override, dayparts, configured } = await loadProgramme(store);
  const sources = [override ?? [], dayparts.map(({ source }) => source), configured].flat();
  const actions = await store.db.action.findMany({ orderBy: { id: "asc" } });
  const named: [string, unknown][] = [
    ...sources.flatMap(({ name, sources, jingle }) =>
      [...sources, jingle].map((one): [string, unknown] => [name, one?.spec]),
    ),
    ["EMERGENCY_AUDIOSPEC", store.settings.EMERGENCY_AUDIOSPEC],
    ...actions.map(({ id, spec }): [string, unknown] => [`action ${id}`, spec]),
  ];
  return named.filter(([, spec]) => spec !== undefined);
}

async function checkSources(
  { settings }: Store,
  name: string,
  { kind, fields }: Audiospec,
): Promise<Finding[]> {
  if (kind.name === "script") {
    const remedy =
      "put the script in SCRIPTS_PATH, owned by the user that runs Rigira, and `chmod +x` it";
    return findScript(settings.SCRIPTS_PATH, String(fields.name)).then(
      () => [],
      (error: unknown) => [fault(CHECK, `${name}: ${fields.name}: ${messageOf(error)}`, remedy)],
    );
  }
  const findings: Finding[] = [];
  for (const path of kind.localPaths?.(fields, settings) ?? []) {
    await access(path, constants.R_OK).catch((error: unknown) => {
      findings.push(
        codeOf(error) === "EACCES"
          ? fault(CHECK, `${name}: ${path} cannot be read`, "let the user that runs Rigira read it")
          : fault(
              CHECK,
              `${name}: ${path} does not exist`,
              "put it there, mount its disk, or correct the path",
            ),
      );
    });
  }
  return findings;
}

async function checkAlarms({ db }: Store): Promise<Finding[]> {
  const unusable = await db.alarm.findMany({
    where: { problem: { not: null } },
    take: MAX_FINDINGS,
  });
  const dangling = await db.$queryRaw<{ id: number; named: number }[]>`
    SELECT id, named FROM alarms, unnest(action_ids) AS named
    WHERE NOT EXISTS (SELECT FROM actions WHERE actions.id = named) ORDER BY id LIMIT ${MAX_FINDINGS}`;
  return [
    ...unusable.map(({ id, problem }) =>
      fault(CHECK, `alarm ${id} is disabled: ${problem}`, "edit it, or add its plugin to PLUGINS"),
    ),
    ...dangling.map(({ id, named }) =>
      warning(
        CHECK,
        `alarm ${id} names action ${named}, which does not exist`,
        "edit the alarm's actions",
      ),
    ),
    ...((await readValue(db, eventsEnabled))
      ? []
      : [warning(CHECK, "events are paused", "resume them on the console's first page")]),
  ];
}

export async function checkSchedule(store: Store): Promise<Finding[]> {
  const findings = await checkAlarms(store);
  const breather = new Breather();
  for (const [name, spec] of await specsInUse(store)) {
    if (findings.length >= MAX_FINDINGS) break;
    await breather.breathe();
    try {
      for (const step of withFallbacks(parseAudiospec(store.registry, spec)))
        findings.push(...(await checkSources(store, name, step)));
    } catch (error) {
      findings.push(
        fault(
          CHECK,
          `${name} cannot be used: ${messageOf(error)}`,
          "edit it, or add its plugin to PLUGINS",
        ),
      );
    }
  }
  return findings.length > 0
    ? findings
    : [ok(CHECK, "every path and script that it names is there")];
}
