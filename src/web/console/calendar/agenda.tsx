import { useState } from "preact/hooks";
import type { CalendarBlock } from "../api/types.js";
import { eventName } from "../text/names.js";
import { sentence, t } from "../text/translate.js";
import { calendarDate, clockTime, lengthInWords } from "../time/format.js";
import { startOfDay, wallOf } from "../time/station-time.js";
import { Badge, StateBadge } from "../ui/badge.js";
import { ShowMore } from "../ui/states.js";

const PAGE_SIZE = 200;

export function lengthOf({ seconds, guessed }: CalendarBlock): string {
  if (seconds === 0) return "";
  return guessed ? `≈ ${lengthInWords(seconds, seconds < 3600 ? 1 : 2)}` : lengthInWords(seconds);
}

interface Props {
  blocks: CalendarBlock[];
  onOpen(block: CalendarBlock): void;
}

function BlockRows({ blocks, onOpen }: Props) {
  return (
    <ol class="rows">
      {blocks.map((block) => (
        <li key={`${block.alarm_id} ${block.at}`}>
          <time class="row-time" dateTime={block.at}>
            {clockTime(wallOf(block.at))}
          </time>
          <div class="row-main">
            <button type="button" class="row-link" onClick={() => onOpen(block)}>
              {eventName(block.nick, block.alarm_id)}
            </button>
            {block.reason && <p class="hint">{sentence(block.reason)}</p>}
          </div>
          {block.overlaps && <Badge tone="warn">{t("Overlaps")}</Badge>}
          {block.state && <StateBadge state={block.state} />}
          {block.seconds > 0 && <span class="row-figure">{lengthOf(block)}</span>}
        </li>
      ))}
    </ol>
  );
}

export function Agenda({ blocks, onOpen }: Props) {
  const [shown, setShown] = useState(PAGE_SIZE);
  const page = blocks.slice(0, shown);
  const dayOf = ({ at }: CalendarBlock): number => startOfDay(wallOf(at));
  return (
    <>
      {[...new Set(page.map(dayOf))].map((dayMs) => (
        <div key={dayMs}>
          <h3 class="row-heading">{calendarDate(dayMs)}</h3>
          <BlockRows blocks={page.filter((block) => dayOf(block) === dayMs)} onOpen={onOpen} />
        </div>
      ))}
      <ShowMore more={blocks.length > shown ? () => setShown(shown + PAGE_SIZE) : undefined} />
    </>
  );
}
