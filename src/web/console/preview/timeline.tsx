import { useState } from "preact/hooks";
import type { Simulation } from "../api/types.js";
import { songName, sourceName } from "../text/names.js";
import { t } from "../text/translate.js";
import { clockMinutes, clockSeconds, stopwatch } from "../time/format.js";
import { HOUR_MS, wallAt, wallOf } from "../time/station-time.js";
import { Badge, SourceBadge } from "../ui/badge.js";
import { Card } from "../ui/page.js";
import { ShowMore } from "../ui/states.js";
import { Switch } from "../ui/switch.js";

const PAGE_SIZE = 60;

type Row = Simulation["timeline"][number];

/** One hour as a bar, with whatever is not filler marked on it. */
function HourBar({ rows, startMs }: { rows: Row[]; startMs: number }) {
  return (
    <svg viewBox="0 0 3600 1" preserveAspectRatio="none" aria-hidden="true">
      {rows.map(({ start, seconds, source }) => {
        const x = (Date.parse(start) - startMs) / 1000;
        return (
          x < 3600 &&
          x + seconds > 0 && (
            <rect key={start} class={source} x={x} width={Math.max(seconds, 30)} height="1" />
          )
        );
      })}
    </svg>
  );
}

export function Timeline({ simulation: { timeline, from, to } }: { simulation: Simulation }) {
  const [view, setView] = useState({ fromMs: 0, shown: PAGE_SIZE });
  const [eventsOnly, setEventsOnly] = useState(false);
  const first = Date.parse(from) - (wallOf(from) % HOUR_MS);
  const hours = Array.from(
    { length: Math.ceil((Date.parse(to) - first) / HOUR_MS) },
    (_, index) => first + index * HOUR_MS,
  );
  const marked = timeline.filter(({ source }) => source !== "filler");
  const rows = timeline.filter(
    (row) =>
      Date.parse(row.start) + row.seconds * 1000 > view.fromMs &&
      !(eventsOnly && row.source === "filler"),
  );
  return (
    <Card
      flush
      title={t("Timeline")}
      action={<Switch label={t("Hide the filler")} checked={eventsOnly} onChange={setEventsOnly} />}
    >
      <div class="hour-bars">
        {hours.map((startMs) => (
          <button
            key={startMs}
            type="button"
            aria-pressed={startMs === (view.fromMs || first)}
            aria-label={t("From {time}", { time: clockMinutes(wallAt(startMs)) })}
            onClick={() => setView({ fromMs: startMs, shown: PAGE_SIZE })}
          >
            <HourBar rows={marked} startMs={startMs} />
            {clockMinutes(wallAt(startMs)).slice(0, 2)}
          </button>
        ))}
      </div>
      <ol class="rows">
        {rows.slice(0, view.shown).map((row) => (
          <li key={row.start}>
            <time class="row-time" dateTime={row.start}>
              {clockSeconds(wallOf(row.start))}
            </time>
            <p class="row-main line">
              <strong>{songName(row) || sourceName(row.source)}</strong>{" "}
              <span class="muted">{row.artist}</span>
            </p>
            {row.cut_seconds >= 1 && (
              <span class="wide-only">
                <Badge tone="warn">
                  {t("{length} cut", { length: stopwatch(row.cut_seconds) })}
                </Badge>
              </span>
            )}
            <SourceBadge source={row.source} label={row.label} />
            <span class="row-figure" title={row.guessed ? t("Its length is a guess") : undefined}>
              {row.guessed && "≈ "}
              {stopwatch(row.seconds)}
            </span>
          </li>
        ))}
      </ol>
      <ShowMore
        more={
          rows.length > view.shown ? () => setView({ ...view, shown: view.shown * 3 }) : undefined
        }
      />
    </Card>
  );
}
