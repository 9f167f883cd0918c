import type { Problem } from "../../../shared/kinds/audio-context.js";
import { withoutLogin } from "../../../shared/network/credentials.js";
import { FetchError } from "../../../shared/network/fetch-error.js";
import { maskUrls } from "../../../shared/text/secrets.js";
import { fileProblem } from "../spool-file.js";

/** A URL or a path as people may see it. */
export function originOfPlace(place: URL | string): string {
  return typeof place === "string" ? place : maskUrls(withoutLogin(place).href);
}

/** Why what lies at `place` cannot air, and whether to try again. */
export function downloadProblem(place: URL | string, error: unknown): Problem {
  if (!(error instanceof FetchError)) return fileProblem(originOfPlace(place), error);
  return { message: `${originOfPlace(place)}: ${error.message}`, retryAfterMs: error.retryAfterMs };
}
