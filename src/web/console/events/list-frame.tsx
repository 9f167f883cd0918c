// What the list of events and the list of actions share.
import "./events.css";
import { Plus, Search, SearchX } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useMemo, useState } from "preact/hooks";
import { getAll } from "../api/client.js";
import { revisions } from "../api/live.js";
import { may } from "../api/session.js";
import type { Action, Alarm } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { route, setQuery } from "../shell/router.js";
import { t } from "../text/translate.js";
import { PageHeader, Tabs } from "../ui/page.js";
import { Await, Empty, ShowMore } from "../ui/states.js";

const PAGE_SIZE = 100;

export interface Schedule {
  alarms: Alarm[];
  actions: Action[];
}

interface Props<Row> {
  section: "events" | "actions";
  /** Must be the same function each time, since its result is kept. */
  rowsOf(schedule: Schedule): (Row & { searched: string })[];
  /** Further changes after which the list is read again. */
  revision?: number;
  empty: ComponentChildren;
  children(rows: Row[], reload: () => void): ComponentChildren;
}

/** Ignores case and accents. */
function folded(text: string): string {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

async function readSchedule(signal: AbortSignal): Promise<Schedule> {
  const [alarms, actions] = await Promise.all([
    getAll<Alarm>("/alarms", signal),
    getAll<Action>("/actions", signal),
  ]);
  return { alarms, actions };
}

export function ListFrame<Row>({ section, rowsOf, revision = 0, empty, children }: Props<Row>) {
  const schedule = useQuery(readSchedule, {
    revision: revisions.schedule_changed.value + revision,
  });
  const [shown, setShown] = useState(PAGE_SIZE);
  const search = route.value.query.get("q") ?? "";
  const rows = useMemo(() => (schedule.data ? rowsOf(schedule.data) : []), [schedule.data, rowsOf]);
  const words = folded(search).split(/\s+/).filter(Boolean);
  const found = rows.filter((row) => words.every((word) => folded(row.searched).includes(word)));
  return (
    <>
      <PageHeader title={t("Events")}>
        {may("editor") && (
          <a class="button primary" href={`${section}/new`}>
            <Plus />
            {section === "events" ? t("New event") : t("New action")}
          </a>
        )}
      </PageHeader>
      <Tabs
        label={t("Events")}
        current={section}
        tabs={[
          ["events", t("Schedule")],
          ["actions", t("Actions")],
        ]}
      />
      <div class="toolbar">
        <div class="search">
          <Search />
          <input
            type="search"
            aria-label={t("Search")}
            placeholder={t("Search names, times and files")}
            value={search}
            onInput={(event) => setQuery({ q: event.currentTarget.value })}
          />
        </div>
        <span class="hint" role="status">
          {words.length > 0 && t("{n} of {all}", { n: found.length, all: rows.length })}
        </span>
      </div>
      <div class="card">
        <Await query={schedule}>
          {() => {
            if (rows.length === 0) return empty;
            if (found.length === 0)
              return (
                <Empty
                  icon={SearchX}
                  title={t("Nothing matches")}
                  text={t("Try fewer or other words.")}
                />
              );
            return children(found.slice(0, shown), schedule.reload);
          }}
        </Await>
        <ShowMore more={found.length > shown ? () => setShown(shown + PAGE_SIZE) : undefined} />
      </div>
    </>
  );
}

/** The text in a spec's values, for searching. */
export function wordsIn(value: unknown): string {
  if (typeof value === "string") return value;
  return typeof value === "object" && value !== null
    ? Object.values(value).map(wordsIn).join(" ")
    : "";
}
