import { SkipForward } from "lucide-preact";
import { call } from "../api/client.js";
import { connected } from "../api/live.js";
import { may } from "../api/session.js";
import type { Now } from "../api/types.js";
import { StationClock } from "../shell/monitor.js";
import { songName } from "../text/names.js";
import { sentence, t } from "../text/translate.js";
import { formatDate, stopwatch } from "../time/format.js";
import { tickMs, wallAt } from "../time/station-time.js";
import { SourceBadge } from "../ui/badge.js";
import { TaskButton } from "../ui/task-button.js";

const STATES = {
  play: { name: t("On air"), advice: "" },
  pause: { name: t("Paused"), advice: t("Someone paused MPD. Resume it from an MPD client.") },
  stop: {
    name: t("Stopped"),
    advice: t("MPD has nothing to play. Check the filler, or play something now."),
  },
  disconnected: { name: t("Off air"), advice: t("The System page says what to mend.") },
};

function Progress({ now, current }: { now: Now; current: NonNullable<Now["current"]> }) {
  const sinceSeconds =
    now.state === "play" ? Math.max(0, tickMs.value - Date.parse(now.time)) / 1000 : 0;
  const { duration } = current;
  const elapsed = Math.min(current.elapsed + sinceSeconds, duration ?? Number.POSITIVE_INFINITY);
  return (
    <div class="playing-progress">
      <progress
        aria-label={t("Progress of the song")}
        max={duration ?? 1}
        value={duration ? elapsed : 1}
      />
      <span>{stopwatch(Math.floor(elapsed))}</span>
      <span>
        {duration ? `−${stopwatch(duration - Math.floor(elapsed))}` : t("Length unknown")}
      </span>
    </div>
  );
}

function DateLine() {
  return (
    <>
      {sentence(
        formatDate(wallAt(tickMs.value), { weekday: "long", day: "numeric", month: "long" }),
      )}
    </>
  );
}

export function NowPlaying({ now }: { now: Now }) {
  const { current, state } = now;
  const { name, advice } = STATES[state];
  const isLive = state === "play" && connected.value;
  return (
    <>
      <section class="card playing" aria-label={t("Now playing")}>
        <div class="row">
          <span class={isLive ? "air-sign lit" : "air-sign"}>{name}</span>
          {current && <SourceBadge source={current.source} label={current.label} />}
        </div>
        <div class="playing-song">
          <div class="grow">
            <h2>{current ? songName(current) : t("Nothing is playing")}</h2>
            <p class="muted">
              {advice || [current?.artist, current?.album].filter(Boolean).join(" · ")}
            </p>
          </div>
          {current && may("editor") && (
            <TaskButton task={() => call("POST", "/skip", { song_id: current.song_id })}>
              <SkipForward />
              {t("Skip")}
            </TaskButton>
          )}
        </div>
        {current && <Progress now={now} current={current} />}
      </section>
      <section class="card station-clock" aria-label={t("Station time")}>
        <p class="eyebrow">{t("Station time")}</p>
        <p class="big-figure">
          <StationClock />
        </p>
        <p class="muted">
          <DateLine /> · {now.timezone.replaceAll("_", " ")}
        </p>
      </section>
    </>
  );
}
