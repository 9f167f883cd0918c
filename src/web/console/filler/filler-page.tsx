import "./filler.css";
import { Plus } from "lucide-preact";
import { useState } from "preact/hooks";
import { get, getAll } from "../api/client.js";
import { revisions } from "../api/live.js";
import { may } from "../api/session.js";
import type { Daypart, Filler, Spec } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { isSpec } from "../forms/spec.js";
import { OverrideNotice } from "../on-air/override-notice.js";
import { describeDays } from "../schedule/describe-schedule.js";
import { audioName } from "../text/names.js";
import { sentence, t } from "../text/translate.js";
import { clockTime } from "../time/format.js";
import { Badge } from "../ui/badge.js";
import { Card, PageHeader } from "../ui/page.js";
import { Await } from "../ui/states.js";
import { DaypartDialog, shareOf, sourcesOf, specOf } from "./daypart-dialog.js";
import { RotationCard } from "./rotation-card.js";
import { daypartHue, daypartName, WeekGrid } from "./week-grid.js";
import { secondsOfDay } from "./week-plan.js";

function DaypartRow({ daypart, onOpen }: { daypart: Daypart; onOpen(): void }) {
  const sources = sourcesOf(daypart);
  const parts = sources.map(
    (source) =>
      audioName(specOf(source)) + (sources.length > 1 ? ` (${shareOf(source, sources)}%)` : ""),
  );
  if (isSpec(daypart.jingle))
    parts.push(t("a jingle every {n}", { n: String(daypart.jingle.every) }));
  const hours = [daypart.start, daypart.end]
    .map((time) => clockTime(secondsOfDay(time) * 1000))
    .join("–");
  return (
    <li>
      <span class={`swatch ${daypartHue(daypart)}`} />
      <div class="row-main">
        <button type="button" class="row-link" onClick={onOpen}>
          {daypartName(daypart)}
        </button>
        <p>
          {sentence(describeDays(daypart.weekdays))}, {hours}
        </p>
        <p class="hint">{parts.join(" · ")}</p>
      </div>
      {daypart.enabled === false && <Badge>{t("Off")}</Badge>}
    </li>
  );
}

export function FillerPage() {
  const revision = revisions.schedule_changed.value;
  const dayparts = useQuery((signal) => getAll<Daypart>("/dayparts", signal), { revision });
  const filler = useQuery((signal) => get<Filler>("/filler", {}, signal), { revision }).data;
  const [opened, setOpened] = useState<Spec>();
  return (
    <>
      <PageHeader title={t("Filler")} text={t("The music that plays when no event does.")}>
        {may("editor") && (
          <button type="button" class="button primary" onClick={() => setOpened({})}>
            <Plus />
            {t("New daypart")}
          </button>
        )}
      </PageHeader>
      <Await query={dayparts}>
        {(all) => (
          <div class="stack">
            <OverrideNotice filler={filler} />
            <Card
              title={t("The week")}
              text={
                may("editor")
                  ? t(
                      "A daypart gives some hours a sound of their own. Choose a free stretch to add one.",
                    )
                  : undefined
              }
            >
              <WeekGrid dayparts={all} onOpen={setOpened} />
            </Card>
            <div class="columns">
              <Card flush title={t("Dayparts")}>
                <ul class="rows">
                  {all.map((daypart) => (
                    <DaypartRow
                      key={daypart.id}
                      daypart={daypart}
                      onOpen={() => setOpened(daypart)}
                    />
                  ))}
                  <li>
                    <span class="swatch plain" />
                    <div class="row-main">
                      <strong>{t("Standard filler")}</strong>
                      <p>
                        {all.length > 0
                          ? t("At all other times")
                          : t("At all times, until you add a daypart")}
                      </p>
                      {filler?.overridden === false && <p class="hint">{audioName(filler.spec)}</p>}
                    </div>
                  </li>
                </ul>
              </Card>
              <RotationCard />
            </div>
          </div>
        )}
      </Await>
      {opened && <DaypartDialog given={opened} onClose={() => setOpened(undefined)} />}
    </>
  );
}
