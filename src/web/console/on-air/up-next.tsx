import { ListMusic } from "lucide-preact";
import type { Now } from "../api/types.js";
import { songName } from "../text/names.js";
import { t } from "../text/translate.js";
import { clockSeconds, stopwatch } from "../time/format.js";
import { wallOf } from "../time/station-time.js";
import { SourceBadge } from "../ui/badge.js";
import { Card } from "../ui/page.js";
import { Empty } from "../ui/states.js";

export function UpNext({ now: { queue } }: { now: Now }) {
  return (
    <Card
      flush
      title={t("Up next")}
      text={t("MPD's queue. The times move when an event comes in between.")}
    >
      {queue.length === 0 && (
        <Empty
          icon={ListMusic}
          title={t("The queue is empty")}
          text={t("The filler tops it up. If it stays empty, check its source.")}
        >
          <a class="button" href="filler">
            {t("Filler")}
          </a>
        </Empty>
      )}
      <ol class="rows">
        {queue.map((song) => (
          <li key={song.song_id}>
            <time class="row-time" dateTime={song.starts_at}>
              {clockSeconds(wallOf(song.starts_at))}
            </time>
            <p class="row-main line">
              <strong>{songName(song)}</strong> <span class="muted">{song.artist}</span>
            </p>
            <SourceBadge source={song.source} label={song.label} />
            <span class="row-figure">{song.duration === null ? "" : stopwatch(song.duration)}</span>
          </li>
        ))}
      </ol>
    </Card>
  );
}
