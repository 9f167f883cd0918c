import "./preview.css";
import { CircleCheck, Dices } from "lucide-preact";
import { useState } from "preact/hooks";
import { call } from "../api/client.js";
import type { Simulation } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { route, setQuery } from "../shell/router.js";
import { sentence, t } from "../text/translate.js";
import { clockSeconds } from "../time/format.js";
import {
  DAY_MS,
  dayOrToday,
  HOUR_MS,
  localText,
  nowMs,
  startOfDay,
  today,
  wallAt,
  wallOf,
} from "../time/station-time.js";
import { Badge, type Tone } from "../ui/badge.js";
import { DayPicker } from "../ui/day-picker.js";
import { Card, PageHeader } from "../ui/page.js";
import { Await, Empty, Loading, Notice, ShowMore } from "../ui/states.js";
import { Timeline } from "./timeline.js";

const WARNINGS_A_PAGE = 8;
const CROWDED_RINGS = 20;

type Warning = Simulation["warnings"][number];

/** In the order shown. What is missing is often the cause of all the rest. */
const WARNINGS: Record<Warning["kind"], [Tone, string]> = {
  missing: ["bad", t("Missing")],
  silence: ["bad", t("Silence")],
  filtered: ["warn", t("Filtered")],
  late: ["warn", t("Late")],
  cut: ["plain", t("Cut")],
};

/** To the next midnight, which a clock change puts an hour nearer or further. */
function hoursLeft(fromMs: number): number {
  const offsetAt = (wallMs: number): number => {
    const roughMs = wallMs - (wallAt(wallMs) - wallMs);
    return wallAt(roughMs) - roughMs;
  };
  const endMs = startOfDay(fromMs) + DAY_MS;
  return (endMs - offsetAt(endMs) - (fromMs - offsetAt(fromMs))) / HOUR_MS;
}

function Warnings({ warnings }: { warnings: Warning[] }) {
  const [shown, setShown] = useState(WARNINGS_A_PAGE);
  const kinds = Object.keys(WARNINGS);
  const ranked = warnings.toSorted((a, b) => kinds.indexOf(a.kind) - kinds.indexOf(b.kind));
  return (
    <Card
      flush
      title={t("Warnings")}
      action={warnings.length > 0 && <Badge tone="warn">{warnings.length}</Badge>}
    >
      {warnings.length === 0 && (
        <Empty
          icon={CircleCheck}
          title={t("Nothing to mend")}
          text={t("No file is missing, and nothing would be cut or late.")}
        />
      )}
      <ol class="rows">
        {ranked.slice(0, shown).map(({ at, kind, message, alarm_id }, index) => (
          <li key={index}>
            <div class="row-main">
              <p class="row">
                <Badge tone={WARNINGS[kind][0]}>{WARNINGS[kind][1]}</Badge>
                <time class="row-time grow" dateTime={at}>
                  {clockSeconds(wallOf(at))}
                </time>
                {alarm_id !== null && (
                  <a class="hint" href={`events/${alarm_id}`}>
                    {t("See the event")}
                  </a>
                )}
              </p>
              <p>{sentence(message)}</p>
            </div>
          </li>
        ))}
      </ol>
      <ShowMore more={warnings.length > shown ? () => setShown(shown * 4) : undefined} />
    </Card>
  );
}

function Rehearsal({ dayMs, seed }: { dayMs: number; seed: number }) {
  // What has been of today is in the history.
  const [fromMs] = useState(dayMs === today() ? wallAt(nowMs()) : dayMs);
  const [insists, setInsists] = useState(false);
  const simulate = (hours: number, signal: AbortSignal): Promise<Simulation> =>
    call("POST", "/simulate", { from: localText(fromMs), hours, seed }, { signal });

  // The server cannot be told to stop. So this waits while someone steps through the days, shows
  // the first hour at once, and goes on unasked only where that hour was not crowded.
  const opening = useQuery((signal) => simulate(1, signal), { delayMs: 200 });
  const goesOn =
    insists || (opening.data !== undefined && opening.data.occurrences.length <= CROWDED_RINGS);
  const whole = useQuery(
    async (signal) => (goesOn ? simulate(hoursLeft(fromMs), signal) : undefined),
    { key: String(goesOn) },
  );

  return (
    <Await query={whole.data || whole.error ? whole : opening}>
      {(simulation) => (
        <div class="stack">
          {!goesOn && (
            <Notice
              tone="info"
              title={t("This is the first hour only")}
              action={
                <button type="button" class="button small" onClick={() => setInsists(true)}>
                  {t("Rehearse the whole day")}
                </button>
              }
            >
              {t("With so many events, the whole day can take a minute.")}
            </Notice>
          )}
          <div class="columns preview">
            <Timeline simulation={simulation} />
            {goesOn && !whole.data ? (
              <div class="card">
                <Loading text={t("Rehearsing the day…")} />
              </div>
            ) : (
              <Warnings warnings={simulation.warnings} />
            )}
          </div>
        </div>
      )}
    </Await>
  );
}

export function PreviewPage() {
  const dayMs = dayOrToday(route.value.query.get("date"));
  const [seed, setSeed] = useState(1);
  return (
    <>
      <PageHeader
        title={t("Preview")}
        text={t("A rehearsal of one day. The real random picks will differ.")}
      />
      <div class="toolbar">
        <DayPicker dayMs={dayMs} onChange={(date) => setQuery({ date })} />
        <button type="button" class="button" onClick={() => setSeed(seed + 1)}>
          <Dices />
          {t("Pick again")}
        </button>
      </div>
      <Rehearsal key={`${dayMs} ${seed}`} dayMs={dayMs} seed={seed} />
    </>
  );
}
