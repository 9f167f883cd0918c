import { Download } from "lucide-preact";
import { useState } from "preact/hooks";
import { route, setQuery } from "../shell/router.js";
import { stateName } from "../text/names.js";
import { t } from "../text/translate.js";
import { DAY_MS, dayOrToday, dayText } from "../time/station-time.js";
import { DayPicker } from "../ui/day-picker.js";
import { PageHeader, Tabs } from "../ui/page.js";
import { AlertLog } from "./alert-log.js";
import { DownloadDialog } from "./download-dialog.js";
import { EventLog } from "./event-log.js";
import { SongLog } from "./song-log.js";

const OUTCOMES = ["aired", "missed", "failed", "filtered", "cancelled"];
const TABS = { events: t("Events"), songs: t("Everything played"), alerts: t("Alerts") };

export function HistoryPage() {
  const { query } = route.value;
  const tab = Object.keys(TABS).find((name) => name === query.get("tab")) ?? "events";
  const state = OUTCOMES.find((outcome) => outcome === query.get("state"));
  const dayMs = dayOrToday(query.get("date"));
  const span = { from: dayText(dayMs), to: dayText(dayMs + DAY_MS) };
  const [downloading, setDownloading] = useState(false);
  const hrefOf = (name: string): string =>
    `history?tab=${name}${query.has("date") ? `&date=${span.from}` : ""}`;
  return (
    <>
      <PageHeader title={t("History")}>
        <button type="button" class="button" onClick={() => setDownloading(true)}>
          <Download />
          {t("Download CSV")}
        </button>
      </PageHeader>
      <Tabs
        label={t("History")}
        current={hrefOf(tab)}
        tabs={Object.entries(TABS).map(([name, text]) => [hrefOf(name), text])}
      />
      {tab !== "alerts" && (
        <div class="toolbar">
          <DayPicker dayMs={dayMs} onChange={(date) => setQuery({ date })} />
          {tab === "events" && (
            <select
              aria-label={t("Outcome")}
              value={state ?? ""}
              onChange={(event) => setQuery({ state: event.currentTarget.value })}
            >
              <option value="">{t("Any outcome")}</option>
              {OUTCOMES.map((outcome) => (
                <option key={outcome} value={outcome}>
                  {stateName(outcome)}
                </option>
              ))}
            </select>
          )}
        </div>
      )}
      <div class="card">
        {tab === "events" && <EventLog span={span} state={state} />}
        {tab === "songs" && <SongLog span={span} />}
        {tab === "alerts" && <AlertLog />}
      </div>
      {downloading && <DownloadDialog dayMs={dayMs} onClose={() => setDownloading(false)} />}
    </>
  );
}
