import { computed } from "@preact/signals";
import { CalendarPlus } from "lucide-preact";
import { call } from "../api/client.js";
import { may } from "../api/session.js";
import type { Alarm } from "../api/types.js";
import { describeSchedule } from "../schedule/describe-schedule.js";
import { audioName, eventName, timingName } from "../text/names.js";
import { sentence, t } from "../text/translate.js";
import { dayAndTime } from "../time/format.js";
import { MINUTE_MS, tickMs, wallOf } from "../time/station-time.js";
import { Badge } from "../ui/badge.js";
import { Empty } from "../ui/states.js";
import { Switch } from "../ui/switch.js";
import { toastError } from "../ui/toasts.js";
import { ListFrame, type Schedule, wordsIn } from "./list-frame.js";

/** The next rings move on by themselves. */
const minute = computed(() => Math.floor(tickMs.value / MINUTE_MS));

interface Row {
  alarm: Alarm;
  name: string;
  when: string;
  what: string;
  searched: string;
}

/** By name, so that a row stays where it is when it rings or is switched off. */
function rowsOf({ alarms, actions }: Schedule): Row[] {
  const byId = new Map(actions.map((action) => [action.id, action]));
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  return alarms
    .map((alarm) => {
      const own = alarm.actions.flatMap((id) => byId.get(id) ?? []);
      const [name, when, what] = [
        eventName(alarm.nick, alarm.id),
        describeSchedule(alarm),
        own.map(audioName).join(", "),
      ];
      return { alarm, name, when, what, searched: [name, when, what, wordsIn(own)].join(" ") };
    })
    .sort((a, b) => compare(a.name, b.name));
}

function NextRing({ alarm: { next_ring, problem, enabled } }: { alarm: Alarm }) {
  if (next_ring) return <>{dayAndTime(wallOf(next_ring))}</>;
  if (problem) return <Badge tone="bad">{t("Needs mending")}</Badge>;
  return <Badge>{enabled ? t("Finished") : t("Off")}</Badge>;
}

function EventRow({ row: { alarm, name, when, what }, reload }: { row: Row; reload(): void }) {
  const enable = (enabled: boolean): Promise<void> =>
    call("PATCH", `/alarms/${alarm.id}`, { enabled }, { version: alarm.version })
      .catch(toastError)
      .then(reload);
  return (
    <tr>
      <td>
        <a class="row-link" href={`events/${alarm.id}`}>
          {name}
        </a>
        <p class="hint">{what || t("No audio yet")}</p>
        <p class="narrow-only">{when}</p>
        <p class="narrow-only hint">
          <NextRing alarm={alarm} />
        </p>
      </td>
      <td class="wide-only">
        {when}
        <p class={alarm.problem ? "error-text" : "hint"}>
          {alarm.problem ? sentence(alarm.problem) : timingName(String(alarm.timing))}
        </p>
      </td>
      <td class="fit wide-only">
        <NextRing alarm={alarm} />
      </td>
      <td class="fit">
        <Switch
          bare
          label={t("Enable {name}", { name })}
          checked={alarm.enabled}
          disabled={!may("editor")}
          onChange={enable}
        />
      </td>
    </tr>
  );
}

export function EventsPage() {
  const empty = (
    <Empty
      icon={CalendarPlus}
      title={t("No events yet")}
      text={t("An event airs a show, a jingle or the news at the times that you choose.")}
    >
      {may("editor") && (
        <a class="button" href="events/new">
          {t("Make the first one")}
        </a>
      )}
    </Empty>
  );
  return (
    <ListFrame section="events" rowsOf={rowsOf} revision={minute.value} empty={empty}>
      {(rows, reload) => (
        <table class="table event-table">
          <thead>
            <tr>
              <th>{t("Event")}</th>
              <th class="wide-only">{t("When")}</th>
              <th class="wide-only">{t("Next ring")}</th>
              <th>{t("Enabled")}</th>
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <EventRow key={row.alarm.id} row={row} reload={reload} />
            ))}
          </tbody>
        </table>
      )}
    </ListFrame>
  );
}
