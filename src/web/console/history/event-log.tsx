import { History } from "lucide-preact";
import { revisions } from "../api/live.js";
import type { Occurrence } from "../api/types.js";
import { usePages } from "../api/use-pages.js";
import { eventName, songName } from "../text/names.js";
import { sentence, t } from "../text/translate.js";
import { clockSeconds, lengthInWords } from "../time/format.js";
import { nowMs, wallOf } from "../time/station-time.js";
import { StateBadge } from "../ui/badge.js";
import { Await, Empty, ShowMore } from "../ui/states.js";

const MAX_NAMED = 3;
const ON_TIME_SECONDS = 0.5;

function lateness({ at, aired_at }: Occurrence): string {
  if (!aired_at) return "";
  const seconds = (Date.parse(aired_at) - Date.parse(at)) / 1000;
  return seconds < ON_TIME_SECONDS
    ? t("On time")
    : t("{length} late", { length: lengthInWords(seconds) });
}

function OccurrenceRow({ occurrence }: { occurrence: Occurrence }) {
  const { at, aired_at, nick, alarm_id, state, reason, items } = occurrence;
  const more =
    items.length > MAX_NAMED ? ` ${t("and {n} more", { n: items.length - MAX_NAMED })}` : "";
  return (
    <tr>
      <td class="fit">{clockSeconds(wallOf(at))}</td>
      <td>
        <strong>{eventName(nick, alarm_id)}</strong>
        <p class="hint">
          {items.slice(0, MAX_NAMED).map(songName).join(", ")}
          {more}
        </p>
        {reason && (
          <p class={state === "missed" || state === "failed" ? "error-text" : "hint"}>
            {sentence(reason)}
          </p>
        )}
        <p class="narrow-only hint">{lateness(occurrence)}</p>
      </td>
      <td class="fit wide-only">{aired_at && clockSeconds(wallOf(aired_at))}</td>
      <td class="fit wide-only muted">{lateness(occurrence)}</td>
      <td class="fit">
        <StateBadge state={state} />
      </td>
    </tr>
  );
}

/** What was planned against what aired, the latest first. */
export function EventLog({
  span,
  state,
}: {
  span: { from: string; to: string };
  state: string | undefined;
}) {
  const log = usePages<Occurrence>(
    "/occurrences",
    { ...span, state, order: "desc" },
    revisions.occurrence_changed.value,
  );
  return (
    <Await query={log}>
      {(occurrences) => {
        const past = occurrences.filter(
          ({ at, aired_at }) => aired_at || Date.parse(at) <= nowMs(),
        );
        if (past.length === 0 && !log.more)
          return (
            <Empty
              icon={History}
              title={t("No events to show")}
              text={t("Try another day, or another outcome.")}
            />
          );
        return (
          <>
            <table class="table">
              <thead>
                <tr>
                  <th>{t("Planned")}</th>
                  <th>{t("Event")}</th>
                  <th class="wide-only">{t("On air")}</th>
                  <th class="wide-only">{t("Lateness")}</th>
                  <th>{t("Outcome")}</th>
                </tr>
              </thead>
              <tbody>
                {past.map((occurrence) => (
                  <OccurrenceRow key={occurrence.id} occurrence={occurrence} />
                ))}
              </tbody>
            </table>
            <ShowMore more={log.more} />
          </>
        );
      }}
    </Await>
  );
}
