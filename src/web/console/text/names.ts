// What the console calls the API's words. A plugin's word is shown as it is.
import type { Spec } from "../api/types.js";
import { sentence, t } from "./translate.js";

function namer(names: Record<string, string>): (word: string) => string {
  const known = new Map(Object.entries(names));
  return (word) => known.get(word) ?? sentence(word.replaceAll("_", " "));
}

export const stateName = namer({
  planned: t("Planned"),
  preparing: t("Preparing"),
  ready: t("Ready"),
  queued: t("Queued"),
  aired: t("Aired"),
  filtered: t("Filtered"),
  missed: t("Missed"),
  failed: t("Failed"),
  cancelled: t("Cancelled"),
});

export const sourceName = namer({
  event: t("Event"),
  filler: t("Filler"),
  emergency: t("Emergency"),
  reserve: t("Reserve"),
  operator: t("Added by hand"),
  silence: t("Silence"),
});

export const timingName = namer({
  next: t("After the song"),
  hard: t("On the second"),
  wait: t("Wait, then cut in"),
});

export const roleName = namer({ viewer: t("Viewer"), editor: t("Editor"), admin: t("Admin") });

export const alertName = namer({
  dead_air: t("Dead air"),
  long_pause: t("Long pause"),
  event: t("An event did not air"),
  filler: t("Trouble with the filler"),
  low_disk: t("Low disk space"),
});

export const kindName = namer({
  static: t("Files"),
  randomdir: t("Random from folders"),
  mostrecent: t("Newest file"),
  mpd: t("Random from the library"),
  http: t("Download"),
  script: t("Script"),
  podcast: t("Podcast"),
  playlist: t("Playlist"),
  stream: t("Live stream"),
  maxwait: t("Longest wait"),
  percentwait: t("Wait against its length"),
});

export const choiceName = namer({
  none: t("As in the feed"),
  date: t("Newest first"),
  duration: t("Shortest first"),
  random: t("At random"),
  all: t("From the top"),
  sequential: t("On from last time"),
  shuffle: t("At random"),
  shift: t("Ring at the change"),
  skip: t("Do not ring"),
  first: t("The first time"),
  second: t("The second time"),
  both: t("Both times"),
});

export const fieldName = namer({
  nick: t("Name"),
  enabled: t("Enabled"),
  timestamp: t("Date and time"),
  interval: t("Interval"),
  weekdays: t("Days"),
  start: t("Start"),
  end: t("End"),
  exclude: t("Except"),
  dst_gap: t("When the clock goes forward"),
  dst_overlap: t("When the clock goes back"),
  cron_format: t("Cron expression"),
  max_wait: t("Longest wait"),
  priority: t("Priority"),
  grace: t("Grace"),
  max_duration: t("Longest length"),
  resume: t("Resume what it interrupts"),
  filters: t("Filters"),
  paths: t("Paths"),
  path: t("Path"),
  howmany: t("How many"),
  rotation: t("Avoid repeats"),
  maxage: t("Greatest age"),
  prefix: t("Only from"),
  name: t("Name"),
  args: t("Arguments"),
  urls: t("Addresses"),
  url: t("Address"),
  username: t("User"),
  password: t("Password"),
  headers: t("Headers"),
  sort_by: t("Order"),
  order: t("Order"),
  reverse: t("Reverse"),
  min_len: t("Shortest length"),
  max_len: t("Longest length"),
  unplayed: t("Only new episodes"),
  duration: t("Length"),
  lead: t("Prepare ahead"),
  fallback: t("Fallback"),
  limit: t("Limit"),
  percent: t("Percent"),
});

function lastPart(path: string): string {
  return path.split("/").filter(Boolean).at(-1) ?? path;
}

export function songName({
  title,
  origin,
}: {
  title: string | null;
  origin: string | null;
}): string {
  return title ?? lastPart(origin ?? "");
}

export function eventName(nick: unknown, alarmId: number | null): string {
  if (nick) return String(nick);
  return alarmId === null ? t("Played on request") : t("Event {id}", { id: alarmId });
}

/** The kind as the server reads it. */
export function kindOf(spec: Spec): string {
  return String(spec.kind ?? "")
    .trim()
    .toLowerCase();
}

/** Where an audiospec gets its audio, in a few words. */
export function audioSummary(spec: Spec): string {
  const places = [spec.paths ?? spec.path ?? spec.name ?? spec.prefix ?? []]
    .flat()
    .map(String)
    .map(lastPart);
  const hosts = [spec.urls ?? spec.url ?? []]
    .flat()
    .map((url) => /\/\/(?:[^/]*@)?([^/]+)/.exec(String(url))?.[1] ?? lastPart(String(url)));
  const from = [...new Set([...places, ...hosts])].filter(Boolean).join(", ");
  return from ? `${kindName(kindOf(spec))}: ${from}` : kindName(kindOf(spec));
}

export function audioName(spec: Spec): string {
  return spec.nick ? String(spec.nick) : audioSummary(spec);
}
