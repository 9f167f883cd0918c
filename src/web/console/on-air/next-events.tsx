import { CalendarPlus, Pause } from "lucide-preact";
import { call } from "../api/client.js";
import { refreshNow } from "../api/live.js";
import { may } from "../api/session.js";
import type { Now } from "../api/types.js";
import { eventName, timingName } from "../text/names.js";
import { t } from "../text/translate.js";
import { clockTime, dayAndTime, dayName, lengthInWords, stopwatch } from "../time/format.js";
import { startOfDay, tickMs, today, wallOf } from "../time/station-time.js";
import { StateBadge } from "../ui/badge.js";
import { ask } from "../ui/confirm.js";
import { Card } from "../ui/page.js";
import { Empty } from "../ui/states.js";
import { TaskButton } from "../ui/task-button.js";

const MAX_LISTED = 5;

type NextEvent = Now["next_events"][number];

async function pauseEvents(): Promise<void> {
  const text = t(
    "Until you resume them, no event airs, and those that ring meanwhile are dropped. The filler goes on.",
  );
  if (!(await ask({ title: t("Pause all events?"), text, yes: t("Pause events") }))) return;
  await call("PUT", "/events-enabled", { events_enabled: false });
  await refreshNow();
}

function Countdown({ at }: { at: string }) {
  const seconds = Math.ceil((Date.parse(at) - tickMs.value) / 1000);
  if (seconds <= 0) return <>{t("Due")}</>;
  return <>{seconds < 86_400 ? stopwatch(seconds) : lengthInWords(seconds)}</>;
}

function EventLink({ event: { nick, alarm_id } }: { event: NextEvent }) {
  const name = eventName(nick, alarm_id);
  return alarm_id === null ? (
    <strong>{name}</strong>
  ) : (
    <a class="row-link" href={`events/${alarm_id}`}>
      {name}
    </a>
  );
}

export function NextEvents({ now }: { now: Now }) {
  const [first, ...later] = now.next_events;
  const canPause = may("editor") && now.events_enabled;
  return (
    <Card
      flush
      title={t("Next event")}
      action={
        canPause && (
          <TaskButton look="small" task={pauseEvents}>
            <Pause />
            {t("Pause events")}
          </TaskButton>
        )
      }
    >
      {first ? (
        <div class={now.events_enabled ? "countdown" : "countdown paused"}>
          <p class="big-figure" role="timer">
            <Countdown at={first.at} />
          </p>
          <p class="row">
            <EventLink event={first} />
            {first.state && first.state !== "planned" && <StateBadge state={first.state} />}
          </p>
          <p class="hint">
            {dayAndTime(wallOf(first.at))} · {timingName(first.timing)}
          </p>
        </div>
      ) : (
        <Empty
          icon={CalendarPlus}
          title={t("Nothing is scheduled")}
          text={t("The filler plays until you add an event.")}
        >
          {may("editor") && (
            <a class="button" href="events/new">
              {t("New event")}
            </a>
          )}
        </Empty>
      )}
      <ol class="rows">
        {later.slice(0, MAX_LISTED).map((event) => {
          const wallMs = wallOf(event.at);
          return (
            <li key={`${event.alarm_id} ${event.at}`}>
              <time class="row-time" dateTime={event.at}>
                {clockTime(wallMs)}
              </time>
              <p class="row-main line">
                <EventLink event={event} />
              </p>
              {startOfDay(wallMs) !== today() && <span class="hint">{dayName(wallMs)}</span>}
            </li>
          );
        })}
      </ol>
    </Card>
  );
}
