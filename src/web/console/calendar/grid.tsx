// FullCalendar is told that the zone is UTC and is given wall times, so it has no clock changes
// of its own to disagree with the station's about.
import "fullcalendar/skeleton.css";
import { Calendar, type CalendarOptions, type EventInput } from "fullcalendar";
import dayGrid from "fullcalendar/daygrid";
import interaction from "fullcalendar/interaction";
import timeGrid from "fullcalendar/timegrid";
import { useEffect, useRef } from "preact/hooks";
import { may } from "../api/session.js";
import type { CalendarBlock } from "../api/types.js";
import { eventName, stateName } from "../text/names.js";
import { t } from "../text/translate.js";
import { calendarDate, clockMinutes, formatDate, locale, weekdayName } from "../time/format.js";
import { HOUR_MS, nowMs, wallAt, weekdayOf } from "../time/station-time.js";
import { type Tile, tilesOf, wentWrong } from "./tiles.js";
import type { View } from "./views.js";

const VIEW_TYPES = { day: "timeGridDay", week: "timeGridWeek", month: "dayGridMonth" };
const NEW_EVENT_HOUR = 12;
const HUES = 6;

interface Props {
  view: Exclude<View, "list">;
  dayMs: number;
  blocks: CalendarBlock[];
  onOpen(blocks: CalendarBlock[]): void;
  onCreate(wallMs: number): void;
  /** Resolves to whether the ring was moved. */
  onMove(block: CalendarBlock, wallMs: number): Promise<boolean>;
}

function lookOf({ blocks }: Tile): string {
  const [block] = blocks;
  if (!block || blocks.length > 1) return blocks.some(wentWrong) ? "several wrong" : "several";
  if (wentWrong(block)) return "wrong";
  if (block.state) return block.state === "cancelled" ? "past cancelled" : "past";
  return `hue-${(block.alarm_id ?? 0) % HUES} ${block.guessed ? "guessed" : ""}`;
}

function eventOf(tile: Tile): EventInput {
  const [block] = tile.blocks;
  const single = tile.blocks.length === 1 ? block : undefined;
  return {
    start: tile.startMs,
    end: tile.endMs,
    className: `tile ${lookOf(tile)} ${tile.endMs - tile.startMs >= HOUR_MS ? "tall" : ""}`,
    startEditable: single !== undefined && !single.state && may("editor"),
    extendedProps: { tile },
  };
}

function element(className: string, text: string): HTMLElement {
  return Object.assign(document.createElement("span"), { className, textContent: text });
}

function contentOf({ blocks }: Tile, startMs: number, view: View): HTMLElement[] {
  const [block] = blocks;
  const mark = blocks.some(({ overlaps }) => overlaps)
    ? [
        Object.assign(element("tile-overlap", "!"), {
          title: t("Overlaps"),
          role: "img",
          ariaLabel: t("Overlaps"),
        }),
      ]
    : [];
  if (!block || blocks.length > 1) {
    const n = blocks.length;
    return [
      ...mark,
      element("tile-name", view === "month" ? t("{n} more", { n }) : t("{n} events", { n })),
    ];
  }
  const name = eventName(block.nick, block.alarm_id);
  const title = [clockMinutes(startMs), name, block.state && stateName(block.state)]
    .filter(Boolean)
    .join(" · ");
  return [
    ...mark,
    Object.assign(element("tile-name", name), { title }),
    element("tile-time", clockMinutes(startMs)),
    element("unseen", block.state ? stateName(block.state) : ""),
  ];
}

function dayHeading(dayMs: number, view: View, isNarrow: boolean): string {
  if (view === "month") return weekdayName(weekdayOf(dayMs));
  return isNarrow
    ? formatDate(dayMs, { weekday: "narrow", day: "numeric" })
    : calendarDate(dayMs, true);
}

function optionsOf(props: { current: Props }): CalendarOptions {
  const { view, dayMs } = props.current;
  return {
    plugins: [dayGrid, timeGrid, interaction],
    initialView: VIEW_TYPES[view],
    initialDate: dayMs,
    timeZone: "UTC",
    locale: locale(),
    now: () => wallAt(nowMs()),
    firstDay: 1,
    height: "100%",
    headerToolbar: false,
    allDaySlot: false,
    fixedWeekCount: false,
    nowIndicator: true,
    slotEventOverlap: false,
    scrollTime: { hours: Math.max(0, new Date(wallAt(nowMs())).getUTCHours() - 3) },
    scrollTimeReset: false,
    slotMinHeight: view === "day" ? 40 : 26,
    eventMinHeight: 21,
    eventDisplay: "block",
    eventInteractive: true,
    eventDurationEditable: false,
    longPressDelay: 400,

    className: `calendar calendar-${view}`,
    dayHeaderAlign: "center",
    dayHeaderClass: ({ isToday }) =>
      `grid-line day-heading ${isToday && view !== "month" ? "today" : ""}`,
    dayHeaderContent: ({ date }) => dayHeading(+date, view, view === "week" && innerWidth < 700),
    dayHeaderInnerClass: "day-name",
    dayHeaderDividerClass: "grid-rule",
    dayRowClass: "grid-line",
    dayCellClass: ({ isToday, isOther }) =>
      `grid-line day-cell ${isToday ? "today" : ""} ${isOther ? "other" : ""}`,
    dayCellTopClass: "day-number",
    dayLaneClass: ({ isToday }) => `grid-line ${isToday && view === "week" ? "today" : ""}`,
    dayLaneInnerClass: "day-lane",
    slotLaneClass: ({ isMinor }) => `grid-line ${isMinor ? "minor" : ""}`,
    slotHeaderClass: "grid-line hour",
    slotHeaderInnerClass: "hour-name",
    slotHeaderContent: ({ date }) => clockMinutes(+date),
    slotHeaderDividerClass: "grid-edge",
    nowIndicatorLineClass: "now-line",
    highlightClass: "drop-target",
    eventInnerClass: "tile-content",
    eventContent: ({ event }) => ({
      domNodes: contentOf(event.extendedProps.tile, Number(event.start), view),
    }),

    eventClick: ({ event }) => props.current.onOpen(event.extendedProps.tile.blocks),
    dateClick: ({ date, allDay }) =>
      props.current.onCreate(+date + (allDay ? NEW_EVENT_HOUR * HOUR_MS : 0)),
    async eventDrop({ event, revert }) {
      if (!(await props.current.onMove(event.extendedProps.tile.blocks[0], Number(event.start))))
        revert();
    },
  };
}

/** Needs a new key for each view. */
export function Grid(props: Props) {
  const { view, dayMs, blocks } = props;
  const host = useRef<HTMLDivElement>(null);
  const calendar = useRef<Calendar>(undefined);
  const latest = useRef(props);
  latest.current = props;

  // Not a layout effect: the page asks for its blocks first, and the grid is built meanwhile.
  useEffect(() => {
    if (!host.current) return;
    const created = new Calendar(host.current, optionsOf(latest));
    calendar.current = created;
    created.render();
    return () => created.destroy();
  }, []);
  useEffect(() => calendar.current?.gotoDate(dayMs), [dayMs]);
  const drawn = useRef("");
  useEffect(() => {
    // Drawing the same again would take the focus from a tile, or end a drag.
    const content = JSON.stringify(blocks);
    if (content !== drawn.current)
      calendar.current?.setOption("events", tilesOf(blocks, view).map(eventOf));
    drawn.current = content;
  }, [blocks, view]);

  return (
    <div class="card calendar-frame">
      <div ref={host} />
    </div>
  );
}
