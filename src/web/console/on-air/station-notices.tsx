import { useState } from "preact/hooks";
import { call, get } from "../api/client.js";
import { refreshNow, revisions } from "../api/live.js";
import { may } from "../api/session.js";
import type { Alert, Filler, Now, Page } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { remember, remembered } from "../shell/preferences.js";
import { alertName } from "../text/names.js";
import { sentence, t, translated } from "../text/translate.js";
import { dayAndTime } from "../time/format.js";
import { wallOf } from "../time/station-time.js";
import { Notice } from "../ui/states.js";
import { TaskButton } from "../ui/task-button.js";
import { OverrideNotice } from "./override-notice.js";

const MAX_ALERTS = 3;

async function resumeEvents(): Promise<void> {
  await call("PUT", "/events-enabled", { events_enabled: true });
  await refreshNow();
}

/** Whatever is not as usual: open alerts, paused events, an override, MPD's notes. */
export function StationNotices({ now, filler }: { now: Now; filler: Filler | undefined }) {
  const alerts = useQuery(
    (signal) => get<Page<Alert>>("/alerts", { state: "raised", limit: 50 }, signal),
    {
      revision: revisions.alert.value,
    },
  );
  // An event's alert lasts until its next ring airs, which for a single one is never.
  const [seenMs, setSeenMs] = useState(Number(remembered("seen-alert") ?? 0));
  const open =
    alerts.data?.items.filter(
      ({ kind, raised_at }) => kind !== "event" || Date.parse(raised_at) > seenMs,
    ) ?? [];
  const dismiss = (): void => {
    const latestMs = Math.max(...open.map(({ raised_at }) => Date.parse(raised_at)));
    remember("seen-alert", String(latestMs));
    setSeenMs(latestMs);
  };
  const isAway = now.state === "disconnected";
  return (
    <div class="notices" aria-live="polite">
      {open.slice(0, MAX_ALERTS).map(({ id, kind, message, raised_at }) => (
        <Notice
          key={id}
          action={
            kind === "event" && (
              <button type="button" class="button small" onClick={dismiss}>
                {t("Seen it")}
              </button>
            )
          }
          tone="bad"
          title={`${alertName(kind)} · ${dayAndTime(wallOf(raised_at))}`}
        >
          {sentence(message)}
        </Notice>
      ))}
      {open.length > MAX_ALERTS && <a href="history?tab=alerts">{t("More alerts are open")}</a>}
      {!now.events_enabled && (
        <Notice
          tone="warn"
          title={t("Events are paused")}
          action={
            may("editor") && (
              <TaskButton look="small" task={resumeEvents}>
                {t("Resume events")}
              </TaskButton>
            )
          }
        >
          {t("Only the filler plays. Rings are dropped until you resume.")}
        </Notice>
      )}
      <OverrideNotice filler={filler} />
      {now.notes.map((note) => (
        <Notice
          key={note}
          tone={isAway ? "bad" : "info"}
          action={
            isAway && (
              <a class="button small" href="system">
                {t("System")}
              </a>
            )
          }
        >
          {sentence(translated(note))}
        </Notice>
      ))}
    </div>
  );
}
