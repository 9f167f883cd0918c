import { may } from "../api/session.js";
import type { Daypart, Spec } from "../api/types.js";
import { t } from "../text/translate.js";
import { clockMinutes, WEEKDAYS, weekdayName } from "../time/format.js";
import { DAY_MS, tickMs, wallAt, weekdayOf } from "../time/station-time.js";
import { planOfDay, type Stretch } from "./week-plan.js";

const HOURS = [0, 3, 6, 9, 12, 15, 18, 21];

export function daypartName({ nick, id }: Daypart): string {
  return nick ? String(nick) : t("Daypart {id}", { id });
}

export function daypartHue({ id }: Daypart): string {
  return `hue-${id % 6}`;
}

function NowMark({ weekday }: { weekday: number }) {
  const wallMs = wallAt(tickMs.value);
  return weekdayOf(wallMs) === weekday ? (
    <span class="week-now" style={{ left: `${((wallMs % DAY_MS) / DAY_MS) * 100}%` }} />
  ) : null;
}

interface Props {
  dayparts: Daypart[];
  /** Is given a stored daypart, or the start of a new one. */
  onOpen(daypart: Spec): void;
}

function StretchButton({
  stretch: { from, to, daypart },
  weekday,
  onOpen,
}: {
  stretch: Stretch;
  weekday: number;
  onOpen: Props["onOpen"];
}) {
  const [start, end] = [clockMinutes(from * 1000), clockMinutes(to * 1000)];
  const name = daypart ? daypartName(daypart) : t("Standard filler");
  const label = `${name}, ${weekdayName(weekday, "long")} ${start}–${end}`;
  return (
    <button
      type="button"
      class={daypart ? `stretch ${daypartHue(daypart)}` : "stretch free"}
      style={{ left: `${from / 864}%`, width: `${(to - from) / 864}%` }}
      title={label}
      aria-label={label}
      disabled={!daypart && !may("editor")}
      onClick={() => onOpen(daypart ?? { weekdays: [weekday], start, end })}
    >
      {daypart && <span>{name}</span>}
    </button>
  );
}

export function WeekGrid({ dayparts, onOpen }: Props) {
  return (
    <div class="week">
      <div class="week-hours" aria-hidden="true">
        {HOURS.map((hour) => (
          <span key={hour}>{String(hour).padStart(2, "0")}</span>
        ))}
      </div>
      {WEEKDAYS.map((weekday) => (
        <div key={weekday} class="week-day">
          <span class="eyebrow">{weekdayName(weekday)}</span>
          <div class="week-track">
            {planOfDay(dayparts, weekday).map((stretch) => (
              <StretchButton
                key={stretch.from}
                stretch={stretch}
                weekday={weekday}
                onOpen={onOpen}
              />
            ))}
            <NowMark weekday={weekday} />
          </div>
        </div>
      ))}
    </div>
  );
}
