import { codeOf, messageOf } from "../errors.js";

/** Why something could not be fetched, in a station manager's words. */
export class FetchError extends Error {
  constructor(
    message: string,
    /** Set where trying again can help: the least time to wait first. */
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

/** The address is one that the station may not connect to. */
export class RefusedAddress extends FetchError {}

/** The answer is a live stream, which no download can reach the end of. */
export class LiveStream extends FetchError {
  constructor(what = "a live stream") {
    super(`it is ${what}, not a file; use the kind "stream" with a duration to relay it`);
  }
}

export const BROKE = "the connection broke before the end";
const PASSING_CAUSES: Record<string, string> = {
  ECONNREFUSED: "the server refused the connection",
  ECONNRESET: BROKE,
  EPIPE: BROKE,
  ERR_STREAM_PREMATURE_CLOSE: BROKE,
  Z_BUF_ERROR: BROKE,
  ENOTFOUND: "the host name is not known",
  EAI_AGAIN: "the host name could not be looked up",
  EHOSTUNREACH: "the host cannot be reached",
  ENETUNREACH: "the network cannot be reached",
  ETIMEDOUT: "the server stopped answering",
};

/** SHOUTcast 1 answers `ICY 200 OK`, which an HTTP parser takes for a broken status line. */
function isShoutcast(error: unknown): boolean {
  return error instanceof Error && "rawPacket" in error && /^ICY 200/.test(String(error.rawPacket));
}

/** Explains a failure of the connection, and says whether a retry can help. */
export function connectionError(error: unknown): FetchError {
  const cause = error instanceof Error && error.cause ? error.cause : error;
  if (cause instanceof FetchError) return cause;
  if (isShoutcast(cause)) return new LiveStream();
  const code = codeOf(error) ?? "";
  if (/CERT|UNABLE_TO_(VERIFY|GET)/.test(code)) {
    return new FetchError(`the server's certificate is not trusted: ${messageOf(error)}`);
  }
  if (code === "EPROTO") return new FetchError("no secure connection could be agreed on");
  if (code.startsWith("HPE_")) return new FetchError("the server's answer is not valid HTTP", 0);
  return new FetchError(PASSING_CAUSES[code] ?? messageOf(error), 0);
}
