import { ChevronLeft, ChevronRight } from "lucide-preact";
import { t } from "../text/translate.js";
import { DAY_MS, dayText } from "../time/station-time.js";

export function DayPicker({ dayMs, onChange }: { dayMs: number; onChange(day: string): void }) {
  return (
    <div class="day-picker">
      <button
        type="button"
        class="button icon"
        aria-label={t("The day before")}
        onClick={() => onChange(dayText(dayMs - DAY_MS))}
      >
        <ChevronLeft />
      </button>
      <input
        type="date"
        aria-label={t("Day")}
        min="2000-01-01"
        max="8999-12-31"
        value={dayText(dayMs)}
        onChange={({ currentTarget: input }) =>
          input.value && input.validity.valid && onChange(input.value)
        }
      />
      <button
        type="button"
        class="button icon"
        aria-label={t("The day after")}
        onClick={() => onChange(dayText(dayMs + DAY_MS))}
      >
        <ChevronRight />
      </button>
    </div>
  );
}
