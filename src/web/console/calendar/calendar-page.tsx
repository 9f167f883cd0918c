import "./calendar.css";
import { CalendarDays, ChevronLeft, ChevronRight, Plus } from "lucide-preact";
import { useState } from "preact/hooks";
import { get, messageOf } from "../api/client.js";
import { revisions } from "../api/live.js";
import { may, session } from "../api/session.js";
import type { CalendarPage as Answer, CalendarBlock } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { remember, remembered } from "../shell/preferences.js";
import { navigate, route, setQuery } from "../shell/router.js";
import { sentence, t } from "../text/translate.js";
import { dayAndTime, lengthInWords } from "../time/format.js";
import { DAY_MS, dayOrToday, dayText, localText, today, wallOf } from "../time/station-time.js";
import { Dialog } from "../ui/dialog.js";
import { PageHeader } from "../ui/page.js";
import { Segmented } from "../ui/segmented.js";
import { Await, Empty, Notice } from "../ui/states.js";
import { Switch } from "../ui/switch.js";
import { toastError } from "../ui/toasts.js";
import { Agenda } from "./agenda.js";
import { dropRing } from "./change-ring.js";
import { Grid } from "./grid.js";
import { RingDialog } from "./ring-dialog.js";
import { type Days, daysOf, stepped, titleOf, VIEWS, type View } from "./views.js";

const MAX_PAGES = 20;
/** A show that began this long before the first day is still drawn running into it. */
const LOOK_BACK_MS = DAY_MS / 4;
const NO_BLOCKS: CalendarBlock[] = [];

async function readBlocks(
  { fromMs, toMs }: Days,
  frequent: boolean,
  signal: AbortSignal,
): Promise<Answer> {
  const all: Answer = { items: [], hidden_alarms: 0, next: localText(fromMs - LOOK_BACK_MS) };
  for (let pages = 0; all.next !== null && pages < MAX_PAGES; pages++) {
    const page: Answer = await get(
      "/calendar",
      { from: all.next, to: localText(toMs), frequent },
      signal,
    );
    all.items = all.items.concat(page.items);
    all.hidden_alarms = Math.max(all.hidden_alarms, page.hidden_alarms);
    all.next = page.next;
  }
  return all;
}

function Toolbar({ view, dayMs }: { view: View; dayMs: number }) {
  const step = (direction: 1 | -1) => () =>
    setQuery({ date: dayText(stepped(view, dayMs, direction)) });
  return (
    <div class="toolbar calendar-toolbar">
      <div class="day-picker">
        <button type="button" class="button icon" aria-label={t("Earlier")} onClick={step(-1)}>
          <ChevronLeft />
        </button>
        <button type="button" class="button" onClick={() => setQuery({ date: undefined })}>
          {t("Today")}
        </button>
        <button type="button" class="button icon" aria-label={t("Later")} onClick={step(1)}>
          <ChevronRight />
        </button>
      </div>
      <h2 class="grow" aria-live="polite">
        {sentence(titleOf(view, dayMs))}
      </h2>
      <Segmented
        label={t("View")}
        value={view}
        options={VIEWS}
        onChange={(chosen) => setQuery({ view: chosen })}
      />
    </div>
  );
}

export function CalendarPage() {
  const { query } = route.value;
  const view =
    VIEWS.find(([name]) => name === query.get("view"))?.[0] ?? (innerWidth < 700 ? "day" : "week");
  const dayMs = dayOrToday(query.get("date"));
  const days = daysOf(view, dayMs);
  const showsToday = days.fromMs <= today() && today() < days.toMs;
  const [frequent, setFrequent] = useState(remembered("frequent") === "true");
  const [opened, setOpened] = useState<CalendarBlock[]>([]);
  const blocks = useQuery((signal) => readBlocks(days, frequent, signal), {
    key: JSON.stringify([days, frequent]),
    revision: revisions.schedule_changed.value + (showsToday ? revisions.ring_passed.value : 0),
  });
  const { frequency_threshold, timezone } = session().settings;
  const hidden = blocks.data?.hidden_alarms ?? 0;
  const wayBack = `calendar=${encodeURIComponent(String(query))}`;
  const close = (): void => setOpened([]);
  const move = (block: CalendarBlock, wallMs: number): Promise<boolean> =>
    dropRing(block, wallMs).catch((error: unknown) => {
      toastError(error);
      return false;
    });

  return (
    <div
      class={view === "list" ? "calendar-page" : "calendar-page fitted"}
      aria-busy={blocks.outdated}
    >
      <PageHeader title={t("Calendar")}>
        {may("editor") && (
          <a class="button primary" href={`events/new?${wayBack}`}>
            <Plus />
            {t("New event")}
          </a>
        )}
      </PageHeader>
      <Toolbar view={view} dayMs={dayMs} />
      {blocks.data?.next && (
        <Notice tone="warn">
          {t(
            "There is too much to show. The rings from {time} on are left out; choose a shorter view.",
            { time: dayAndTime(wallOf(blocks.data.next)) },
          )}
        </Notice>
      )}
      {view !== "list" && blocks.error !== undefined && (
        <Notice
          tone="bad"
          action={
            <button type="button" class="button small" onClick={blocks.reload}>
              {t("Try again")}
            </button>
          }
        >
          {messageOf(blocks.error)}
        </Notice>
      )}
      {view === "list" ? (
        <div class="card">
          <Await query={blocks}>
            {({ items }) => {
              const inView = items.filter(({ at }) => wallOf(at) >= days.fromMs);
              if (inView.length === 0)
                return (
                  <Empty
                    icon={CalendarDays}
                    title={t("Nothing on these days")}
                    text={t("The filler plays until you add an event.")}
                  />
                );
              return <Agenda key={dayMs} blocks={inView} onOpen={(block) => setOpened([block])} />;
            }}
          </Await>
        </div>
      ) : (
        <Grid
          key={view}
          view={view}
          dayMs={dayMs}
          blocks={blocks.data?.items ?? NO_BLOCKS}
          onOpen={setOpened}
          onMove={move}
          onCreate={(wallMs) =>
            may("editor") && navigate(`events/new?at=${localText(wallMs)}&${wayBack}`)
          }
        />
      )}
      <div class="calendar-foot">
        <Switch
          label={t("Show frequent events")}
          checked={frequent}
          onChange={(shows) => {
            remember("frequent", String(shows));
            setFrequent(shows);
          }}
        />
        <span class="hint grow">
          {hidden > 0 &&
            t("Hidden: {n}, with rings less than {length} apart", {
              n: hidden,
              length: lengthInWords(frequency_threshold),
            })}
        </span>
        <span class="hint wide-only">
          {t("In station time, {zone}", { zone: timezone.replaceAll("_", " ") })}
        </span>
      </div>
      {opened.length > 1 && (
        <Dialog wide title={t("{n} events", { n: opened.length })} onClose={close}>
          <Agenda blocks={opened} onOpen={(block) => setOpened([block])} />
        </Dialog>
      )}
      {opened.length === 1 && opened[0] && (
        <RingDialog block={opened[0]} wayBack={wayBack} onClose={close} />
      )}
    </div>
  );
}
