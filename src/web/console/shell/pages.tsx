// Every page but the first is fetched when it is opened.
import { Compass } from "lucide-preact";
import type { ComponentType } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { useQuery } from "../api/use-query.js";
import { OnAirPage } from "../on-air/on-air-page.js";
import { t } from "../text/translate.js";
import { Empty, Failure, Loading } from "../ui/states.js";
import { route } from "./router.js";

function NoSuchPage() {
  return <Empty icon={Compass} title={t("There is no such page")} />;
}

const PAGES: Record<string, () => Promise<ComponentType>> = {
  "on-air": async () => OnAirPage,
  calendar: async () => (await import("../calendar/calendar-page.js")).CalendarPage,
  events: async () => (await import("../events/events-page.js")).EventsPage,
  "events/id": async () => (await import("../events/event-page.js")).EventPage,
  actions: async () => (await import("../events/actions-page.js")).ActionsPage,
  "actions/id": async () => (await import("../events/action-page.js")).ActionPage,
  filler: async () => (await import("../filler/filler-page.js")).FillerPage,
  history: async () => (await import("../history/history-page.js")).HistoryPage,
  preview: async () => (await import("../preview/preview-page.js")).PreviewPage,
  system: async () => (await import("../system/system-page.js")).SystemPage,
};

export function CurrentPage() {
  const [section = "on-air", id] = route.value.parts;
  const path = route.value.parts.join("/");
  const name = id === undefined ? section : `${section}/id`;
  const page = useQuery(async () => (await PAGES[name]?.()) ?? NoSuchPage, { key: name });

  const shownPath = useRef(path);
  useEffect(() => {
    // As after a real page load, the keyboard and a screen reader start from the top.
    if (shownPath.current !== path) document.getElementById("main")?.focus({ preventScroll: true });
    shownPath.current = path;
  }, [path]);

  if (page.outdated) return <Loading />;
  const Page = page.data;
  if (Page) return <Page key={path} />;
  // After an upgrade the old files are gone, and only a reload finds the new ones.
  return <Failure error={t("This page could not be fetched.")} retry={() => location.reload()} />;
}
