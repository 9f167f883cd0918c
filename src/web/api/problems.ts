// Errors as RFC 9457 problems.
import { STATUS_CODES } from "node:http";
import { Forbidden, Unauthenticated } from "../../shared/access/gate.js";
import {
  Conflict,
  type FieldProblem,
  InvalidInput,
  NotFound,
  OutdatedVersion,
  UserError,
} from "../../shared/errors.js";
import { ActionInUse } from "../../shared/schedule/actions.js";
import type { Station } from "../../shared/station/station.js";

export interface ProblemJson {
  type: string;
  title: string;
  status: number;
  detail: string;
  errors?: FieldProblem[];
  alarm_ids?: number[];
}

/** A refusal that has no other meaning than its HTTP status. */
export class HttpError extends UserError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const STATUSES: [new (...args: never[]) => Error, number][] = [
  [InvalidInput, 422],
  [Unauthenticated, 401],
  [Forbidden, 403],
  [NotFound, 404],
  [Conflict, 409],
  [OutdatedVersion, 412],
  [UserError, 400],
];

/** Express and its body parser put a status on their errors too. */
function statusOf(error: unknown): number | undefined {
  const own = error instanceof Error && "status" in error ? Number(error.status) : Number.NaN;
  if (error instanceof HttpError || (own >= 400 && own < 500)) return own;
  return STATUSES.find(([kind]) => error instanceof kind)?.[1];
}

export function problemOf(error: unknown, { log, notices }: Station): ProblemJson {
  const known = statusOf(error);
  const status = known ?? (notices.connected ? 500 : 503);
  if (status === 500) log.error({ err: error }, "a request failed");
  const unexpected =
    status === 503 ? "PostgreSQL cannot be reached; try again" : "the log has the cause";
  return {
    type: "about:blank",
    title: STATUS_CODES[status] ?? "Error",
    status,
    detail: known !== undefined && error instanceof Error ? error.message : unexpected,
    errors: error instanceof InvalidInput ? error.problems : undefined,
    alarm_ids: error instanceof ActionInUse ? error.alarmIds : undefined,
  };
}
