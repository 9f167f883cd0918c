import { History } from "lucide-preact";
import { revisions } from "../api/live.js";
import type { Airing } from "../api/types.js";
import { usePages } from "../api/use-pages.js";
import { songName } from "../text/names.js";
import { t } from "../text/translate.js";
import { clockSeconds, stopwatch } from "../time/format.js";
import { wallOf } from "../time/station-time.js";
import { SourceBadge } from "../ui/badge.js";
import { Await, Empty, ShowMore } from "../ui/states.js";

export function SongLog({ span }: { span: { from: string; to: string } }) {
  const log = usePages<Airing>(
    "/history",
    { ...span, order: "desc" },
    revisions.track_started.value,
  );
  return (
    <Await query={log}>
      {(airings) =>
        airings.length === 0 ? (
          <Empty
            icon={History}
            title={t("Nothing played on this day")}
            text={t("Try another day.")}
          />
        ) : (
          <>
            <ol class="rows">
              {airings.map((airing) => (
                <li key={airing.id}>
                  <time class="row-time" dateTime={airing.started_at}>
                    {clockSeconds(wallOf(airing.started_at))}
                  </time>
                  <p class="row-main line" title={airing.origin}>
                    <strong>{songName(airing)}</strong> <span class="muted">{airing.artist}</span>
                  </p>
                  <SourceBadge source={airing.source} label={airing.event} />
                  <span class="row-figure">
                    {airing.seconds_played === null ? "…" : stopwatch(airing.seconds_played)}
                  </span>
                </li>
              ))}
            </ol>
            <ShowMore more={log.more} />
          </>
        )
      }
    </Await>
  );
}
