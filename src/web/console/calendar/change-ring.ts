import { call, get } from "../api/client.js";
import { noteChange } from "../api/live.js";
import type { Alarm, CalendarBlock } from "../api/types.js";
import { linesOf } from "../forms/spec.js";
import { eventName, kindOf } from "../text/names.js";
import { t } from "../text/translate.js";
import { dayAndTime } from "../time/format.js";
import { localText, wallOf } from "../time/station-time.js";
import { ask } from "../ui/confirm.js";
import { toast } from "../ui/toasts.js";

export async function moveRing(alarm: Alarm, at: string, to: unknown): Promise<void> {
  const moved = await call<Alarm>(
    "POST",
    `/alarms/${alarm.id}/move`,
    { at, to },
    { version: alarm.version },
  );
  noteChange("schedule_changed");
  toast(
    t("Moved {name}: {time}", {
      name: eventName(alarm.nick, alarm.id),
      time: dayAndTime(wallOf(String(moved.timestamp))),
    }),
  );
}

export async function skipRing(alarm: Alarm, at: string): Promise<void> {
  const { version, exclude } = await call<Alarm>(
    "POST",
    `/alarms/${alarm.id}/skip`,
    { at },
    { version: alarm.version },
  );
  noteChange("schedule_changed");
  const undo = () =>
    call("PATCH", `/alarms/${alarm.id}`, { exclude: linesOf(exclude).slice(0, -1) }, { version });
  toast(
    t("Skipped {name}: {time}", {
      name: eventName(alarm.nick, alarm.id),
      time: dayAndTime(wallOf(at)),
    }),
    { undo },
  );
}

/** Asks first if the alarm repeats, since dragging could be taken to move all of its rings. */
export async function dropRing(block: CalendarBlock, wallMs: number): Promise<boolean> {
  const alarm = await get<Alarm>(`/alarms/${block.alarm_id}`);
  const question = {
    title: t("Move just this ring?"),
    text: t(
      "This ring of {name} becomes an event of its own: {time}. Its other rings stay as they are.",
      { name: eventName(alarm.nick, alarm.id), time: dayAndTime(wallMs) },
    ),
    yes: t("Move this ring"),
  };
  if (kindOf(alarm) !== "single" && !(await ask(question))) return false;
  await moveRing(alarm, block.at, localText(wallMs));
  return true;
}
