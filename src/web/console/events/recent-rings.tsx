import { get } from "../api/client.js";
import { revisions } from "../api/live.js";
import type { Occurrence, Page } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { sentence, t } from "../text/translate.js";
import { dayAndTime } from "../time/format.js";
import { nowMs, wallOf } from "../time/station-time.js";
import { StateBadge } from "../ui/badge.js";
import { Card } from "../ui/page.js";

export function RecentRings({ alarmId }: { alarmId: number }) {
  const { data } = useQuery(
    (signal) =>
      get<Page<Occurrence>>(
        "/occurrences",
        { alarm_id: alarmId, to: nowMs() / 1000, order: "desc", limit: 5 },
        signal,
      ),
    { revision: revisions.occurrence_changed.value },
  );
  if (!data?.items.length) return null;
  return (
    <Card flush title={t("Last rings")}>
      <ol class="rows">
        {data.items.map(({ id, at, state, reason }) => (
          <li key={id}>
            <div class="row-main">
              {dayAndTime(wallOf(at))}
              {reason && <p class="hint">{sentence(reason)}</p>}
            </div>
            <StateBadge state={state} />
          </li>
        ))}
      </ol>
    </Card>
  );
}
