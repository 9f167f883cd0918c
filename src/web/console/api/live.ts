// The socket, and what it keeps up to date.
import { batch, signal } from "@preact/signals";
import { setStationClock } from "../time/station-time.js";
import { get } from "./client.js";
import { loadSession } from "./session.js";
import type { Now, Occurrence } from "./types.js";

const GATHER_MS = 250;
const OPEN_STATES = ["planned", "preparing", "ready"];
const RETRY_MS = [300, 1000, 2000, 5000];
/** Nothing is pushed when a player dies, or when a network drops without a word. */
const POLL_MS = 10_000;

export const connected = signal(true);
export const now = signal<Now>();

/** Each goes up when what it names may have changed. A query that depends on one runs again. */
export const revisions = {
  schedule_changed: signal(0),
  occurrence_changed: signal(0),
  /** An occurrence has been queued or has ended, as opposed to being made ready. */
  ring_passed: signal(0),
  track_started: signal(0),
  alert: signal(0),
};
type Subject = keyof typeof revisions;

const changed = new Set<Subject>();

function showNow(latest: Now): void {
  const olderByMs = Date.parse(now.value?.time ?? latest.time) - Date.parse(latest.time);
  // An answer that was overtaken, as opposed to a clock that was set back.
  if (olderByMs > 0 && olderByMs < POLL_MS) return;
  setStationClock(latest.time, latest.timezone);
  now.value = latest;
}

let socket: WebSocket | undefined;

export async function refreshNow(): Promise<void> {
  try {
    showNow(await get<Now>("/now", {}, AbortSignal.timeout(POLL_MS)));
    connected.value = socket?.readyState !== WebSocket.CLOSED;
  } catch {
    connected.value = false;
  }
}

/** A burst of changes causes one round of queries. */
export function noteChange(subject: Subject): void {
  const isGathering = changed.size > 0;
  changed.add(subject);
  if (isGathering) return;
  setTimeout(() => {
    batch(() => {
      for (const name of changed) revisions[name].value++;
    });
    changed.clear();
    void refreshNow();
  }, GATHER_MS);
}

function connect(failures: number, isFirst: boolean): void {
  const opened = new WebSocket(new URL("ws", document.baseURI).href.replace(/^http/, "ws"));
  socket = opened;
  let failed = failures;
  opened.onopen = () => {
    failed = 0;
    void refreshNow();
    if (!isFirst) for (const subject of Object.keys(revisions)) noteChange(subject as Subject);
  };
  opened.onmessage = ({ data }) => {
    const message: { event: string; now: Now; occurrence?: Occurrence } = JSON.parse(data);
    if (message.occurrence && !OPEN_STATES.includes(message.occurrence.state))
      noteChange("ring_passed");
    if (message.event === "queue_changed") showNow(message.now);
    else if (message.event in revisions) noteChange(message.event as Subject);
  };
  opened.onclose = () => {
    connected.value = false;
    // A refused socket does not say why. This finds out whether the session has ended.
    loadSession().catch(() => {});
    setTimeout(() => connect(failed + 1, false), RETRY_MS[failed] ?? RETRY_MS.at(-1));
  };
}

export function goLive(): void {
  connect(0, true);
  void refreshNow();
  setInterval(() => document.hidden || void refreshNow(), POLL_MS);
  document.addEventListener("visibilitychange", () => document.hidden || void refreshNow());
}
