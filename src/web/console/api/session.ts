// Who is using the console, and the station's settings. No page is drawn before both are known.
import { signal } from "@preact/signals";
import { setStationClock } from "../time/station-time.js";
import { get } from "./client.js";
import type { AccessRole, Caller, ConsoleSettings } from "./types.js";

const RANKS: AccessRole[] = ["viewer", "editor", "admin"];

const known = signal<{ caller: Caller; settings: ConsoleSettings }>();

export async function loadSession(): Promise<true> {
  const [settings, { caller }] = await Promise.all([
    get<ConsoleSettings>("/console"),
    get<{ caller: Caller }>("/session"),
  ]);
  setStationClock(settings.time, settings.timezone);
  known.value = { caller, settings };
  return true;
}

export function session(): { caller: Caller; settings: ConsoleSettings } {
  if (!known.value) throw new Error("the session is not loaded");
  return known.value;
}

/** Only decides what is offered. The server decides what is allowed. */
export function may(role: AccessRole): boolean {
  return RANKS.indexOf(session().caller.role) >= RANKS.indexOf(role);
}
