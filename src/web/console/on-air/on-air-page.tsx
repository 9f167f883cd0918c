import "./on-air.css";
import { Play, Shuffle } from "lucide-preact";
import { useState } from "preact/hooks";
import { get } from "../api/client.js";
import { now, revisions } from "../api/live.js";
import { may } from "../api/session.js";
import type { Filler } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { t } from "../text/translate.js";
import { PageHeader } from "../ui/page.js";
import { Loading } from "../ui/states.js";
import { TaskButton } from "../ui/task-button.js";
import { NextEvents } from "./next-events.js";
import { NowPlaying } from "./now-playing.js";
import { StationNotices } from "./station-notices.js";
import { UpNext } from "./up-next.js";

type Dialogs = typeof import("./audio-dialogs.js");

export function OnAirPage() {
  const filler = useQuery((signal) => get<Filler>("/filler", {}, signal), {
    revision: revisions.schedule_changed.value,
  });
  const [open, setOpen] = useState<{ Dialog: Dialogs[keyof Dialogs] }>();
  // The forms are most of the console's script, and the first page does without them.
  const opener = (name: keyof Dialogs) => async () =>
    setOpen({ Dialog: (await import("./audio-dialogs.js"))[name] });
  return (
    <>
      <PageHeader title={t("On air")}>
        {may("editor") && (
          <>
            <TaskButton task={opener("OverrideDialog")}>
              <Shuffle />
              {t("Override the filler")}
            </TaskButton>
            <TaskButton look="primary" task={opener("PlayNowDialog")}>
              <Play />
              {t("Play now")}
            </TaskButton>
          </>
        )}
      </PageHeader>
      {now.value ? (
        <div class="stack">
          <StationNotices now={now.value} filler={filler.data} />
          <div class="on-air">
            <NowPlaying now={now.value} />
            <UpNext now={now.value} />
            <NextEvents now={now.value} />
          </div>
        </div>
      ) : (
        <Loading />
      )}
      {open && <open.Dialog filler={filler.data} onClose={() => setOpen(undefined)} />}
    </>
  );
}
