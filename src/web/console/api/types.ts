// The API's answers. Those that the server names are taken from its own schemas.
import type { z } from "zod";
import type { alertOut } from "../../api/operations/history.js";
import type { actionOut, airingOut, alarmOut, occurrenceOut } from "../../api/records.js";

export type { AccessRole } from "../../../shared/access/accounts.js";
export type { Caller } from "../../../shared/access/gate.js";
export type { FieldProblem } from "../../../shared/errors.js";
export type { Finding, Simulation } from "../../../shared/station/reports.js";
export type { Now } from "../../api/now.js";
export type { CalendarBlock, CalendarPage } from "../../api/operations/calendar.js";
export type { ConsoleSettings } from "../../api/operations/console-settings.js";
export type { Tried } from "../../api/operations/try-action.js";
export type { Page } from "../../api/paging.js";

/** A timespec or an audiospec as it was written, unknown fields too. */
export type Spec = Record<string, unknown>;

export type Alarm = z.output<typeof alarmOut>;
export type Action = z.output<typeof actionOut>;
export type Occurrence = z.output<typeof occurrenceOut>;
export type Airing = z.output<typeof airingOut>;
export type Alert = z.output<typeof alertOut>;
export type Daypart = Spec & { id: number; version: number };

export interface Filler {
  spec: Spec;
  overridden: boolean;
}
