import { useState } from "preact/hooks";
import type { Spec } from "../api/types.js";
import { More } from "../forms/field.js";
import { fieldNames, findKind, type Kind, useKinds, withKind } from "../forms/kinds.js";
import { SchemaFields } from "../forms/schema-fields.js";
import { isBlank, linesOf, withFields } from "../forms/spec.js";
import { kindName, kindOf } from "../text/names.js";
import { t } from "../text/translate.js";
import { clockMinutes } from "../time/format.js";
import {
  HOUR_MS,
  localText,
  nowMs,
  wallAt,
  wallOfWritten,
  weekdayOf,
} from "../time/station-time.js";
import { Segmented } from "../ui/segmented.js";
import { NextRings } from "./next-rings.js";
import {
  type Hourly,
  readHourly,
  readWeekly,
  type Weekly,
  writeHourly,
  writeWeekly,
} from "./plain-cron.js";
import { HourlyFields, WeeklyFields } from "./plain-fields.js";

/** The fields that every alarm takes, which other parts of the form show. */
const COMMON = [
  "nick",
  "enabled",
  "actions",
  "timing",
  "max_wait",
  "priority",
  "grace",
  "max_duration",
  "resume",
  "filters",
];
const LIMITS = ["start", "end", "exclude", "dst_gap", "dst_overlap"];
const BUILT_IN: [string, string][] = [
  ["single", t("Once")],
  ["plain weekly", t("Weekly")],
  ["plain hourly", t("Hourly")],
  ["frequency", t("Interval")],
  ["cron", "Cron"],
];

/** How the schedule is being written. Without either part, the kind's own fields are shown. */
interface Way {
  weekly?: Weekly;
  hourly?: Hourly;
}

function wayOf(spec: Spec): Way {
  if (kindOf(spec) !== "cron") return {};
  const hourly = readHourly(spec);
  return hourly ? { hourly } : { weekly: readWeekly(spec) };
}

export function nextHour(): string {
  return localText(Math.ceil(wallAt(nowMs()) / HOUR_MS) * HOUR_MS);
}

/** The same alarm written in another way, starting from the time that it had. */
function rewritten(kinds: Kind[], spec: Spec, way: Way, mode: string): { spec: Spec; way: Way } {
  const given = wallOfWritten(spec.timestamp);
  const wallMs = given ?? wallOfWritten(nextHour()) ?? 0;
  const exclude = way.weekly?.exclude ?? linesOf(spec.exclude);
  const weekdays = (way.weekly ?? way.hourly)?.weekdays ?? [];
  const base = withKind(
    kinds,
    mode === "cron" ? spec : withFields(spec, { exclude }),
    mode.startsWith("plain ") ? "cron" : mode,
  );
  if (mode === "plain weekly") {
    const fresh = {
      weekdays: given === undefined ? weekdays : [weekdayOf(given)],
      times: [clockMinutes(wallMs)],
      exclude,
    };
    const weekly = (!way.hourly && readWeekly(spec)) || fresh;
    return { spec: withFields(base, writeWeekly(weekly)), way: { weekly } };
  }
  if (mode === "plain hourly") {
    const hourly = readHourly(spec) ?? { weekdays, minutes: [0], firstHour: 0, lastHour: 23 };
    return { spec: withFields(base, writeHourly(hourly)), way: { hourly } };
  }
  const starts = {
    single: { timestamp: localText(wallMs) },
    frequency: { interval: "1h", start: localText(wallMs) },
  };
  return {
    spec: { ...(mode === "single" || mode === "frequency" ? starts[mode] : {}), ...base },
    way: {},
  };
}

export function ScheduleEditor({ spec, onChange }: { spec: Spec; onChange(spec: Spec): void }) {
  const { alarms } = useKinds();
  const [way, setWay] = useState(() => wayOf(spec));
  const { weekly, hourly } = way;
  const kind = findKind(alarms, spec);
  const plugins = alarms.filter(({ name }) => !BUILT_IN.some(([mode]) => mode === name));
  const names = fieldNames(kind).filter((name) => !COMMON.includes(name));
  const isMain = (name: string): boolean =>
    !LIMITS.includes(name) ||
    (name === "start" && kind?.name === "frequency") ||
    Boolean(kind?.schema.required?.includes(name));
  const limits = names.filter((name) => !isMain(name));
  // The exclusions that only shape the weekly times are not the user's to see.
  const shown = weekly ? withFields(spec, { exclude: weekly.exclude }) : spec;

  const change = (changed: { spec: Spec; way: Way }): void => {
    setWay(changed.way);
    onChange(changed.spec);
  };
  const setWeekly = (value: Weekly, base = spec): void =>
    change({ spec: withFields(base, writeWeekly(value)), way: { weekly: value } });
  const setHourly = (value: Hourly): void =>
    change({ spec: withFields(spec, writeHourly(value)), way: { hourly: value } });
  const fields = {
    schema: kind?.schema,
    path: "alarm",
    spec: shown,
    onChange: (changed: Spec) =>
      weekly
        ? setWeekly({ ...weekly, exclude: linesOf(changed.exclude) }, changed)
        : onChange(changed),
  };

  return (
    <>
      <Segmented
        label={t("How it repeats")}
        value={weekly ? "plain weekly" : hourly ? "plain hourly" : kindOf(spec)}
        options={[
          ...BUILT_IN,
          ...plugins.map(({ name }): [string, string] => [name, kindName(name)]),
        ]}
        onChange={(mode) => change(rewritten(alarms, spec, way, mode))}
      />
      {weekly && <WeeklyFields value={weekly} onChange={setWeekly} />}
      {hourly && <HourlyFields value={hourly} onChange={setHourly} />}
      {!weekly && !hourly && <SchemaFields {...fields} names={names.filter(isMain)} />}
      {limits.length > 0 && (
        <More
          label={t("Dates and exceptions")}
          paths={limits.map((name) => `alarm.${name}`)}
          startsOpen={limits.some((name) => !isBlank(shown[name]))}
        >
          <SchemaFields {...fields} names={limits} />
        </More>
      )}
      <NextRings spec={spec} />
    </>
  );
}
