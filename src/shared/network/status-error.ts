import { type IncomingHttpHeaders, STATUS_CODES } from "node:http";
import { FetchError } from "./fetch-error.js";

const ADVICE: Record<number, string> = {
  401: "; check the username and password",
  407: "; check the password in the proxy variables",
};

function isPassing(status: number): boolean {
  return [408, 425, 429].includes(status) || (status >= 500 && status !== 501 && status !== 505);
}

/** A date counts from the server's own `Date`, since its clock may differ from ours. */
function retryAfterMs(headers: IncomingHttpHeaders, nowMs: number): number {
  const written = headers["retry-after"]?.trim() ?? "";
  if (/^\d+(\.\d+)?$/.test(written)) return Number(written) * 1000;
  return Math.max(0, Date.parse(written) - (Date.parse(headers.date ?? "") || nowMs)) || 0;
}

/** Explains an answer that does not bring what was asked for. */
export function statusError(
  { status, headers }: { status: number; headers: IncomingHttpHeaders },
  nowMs: number,
): FetchError {
  const name = `${status} ${STATUS_CODES[status] ?? ""}`.trim();
  return new FetchError(
    `the server answered ${name}${ADVICE[status] ?? ""}`,
    isPassing(status) ? retryAfterMs(headers, nowMs) : undefined,
  );
}
