import { isJsonObject, type Json, type JsonObject } from "./json.js";

export const MASK = "***";

const URL_IN_TEXT = /\b([a-z][a-z\d+.-]{0,20}:\/\/)([^\s"<>]*)/gi;
const PARAMETER = /([?&;#])([^=?&;#]*)=((?:(?!;[\w-]+=)[^&#])*)/g;
const SECRET_NAME =
  /token|key|secret|pass|pwd|auth(?!ors?$)|sig|credential|cookie|session|jwt|hmac/i;
const CREDENTIAL_FIELD = /^(headers|user(name)?)$/i;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** Whether a parameter or a field of this name is likely to hold a secret. */
export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** Private feeds and shared links carry their secret under any name, or in the path. */
function looksRandom(text: string): boolean {
  const runs = text.match(/[a-z\d]{20,}/gi) ?? [];
  return UUID.test(text) || runs.some((run) => /\d/.test(run) && /[a-z]/i.test(run));
}

/** A file's name is kept, unless it is that of a feed. */
function maskPath(rest: string): string {
  return rest.replace(/^[^?#]*/, (path) =>
    path.replace(/(?<=\/)[\w=-]+(?=(\.(rss|xml|atom))?(\/|[:,;]?$))/g, (segment) =>
      looksRandom(segment) ? MASK : segment,
    ),
  );
}

function maskParameter(whole: string, before: string, name: string, value: string): string {
  if (!isSecretName(name) && !looksRandom(value)) return whole;
  return `${before}${name}=${MASK}${value.endsWith(":") ? ":" : ""}`;
}

/** Hides the user, the password and whatever looks like a token in every URL in `text`. */
export function maskUrls(text: string): string {
  return text.replace(URL_IN_TEXT, (_, scheme: string, rest: string) => {
    const masked = rest.replace(/^[^/]*@/, `${MASK}@`).replace(PARAMETER, maskParameter);
    return scheme + (/^http/i.test(scheme) ? maskPath(masked) : masked);
  });
}

function maskText(text: string): string {
  // A space or a quote would end the URL early, and leave the rest of a password in view.
  const whole = /^\s*https?:\/\//i.test(text) ? text.trim().replace(/[\s"<>]/g, encodeURI) : text;
  const masked = maskUrls(whole);
  return masked === whole ? text : masked;
}

function maskValue(value: Json, secret: boolean): Json {
  if (Array.isArray(value)) return value.map((entry) => maskValue(entry, secret));
  if (isJsonObject(value)) return maskFields(value, secret);
  if (value === null || value === "" || typeof value === "boolean") return value;
  if (secret) return MASK;
  return typeof value === "string" ? maskText(value) : value;
}

function maskFields(fields: JsonObject, secret: boolean): JsonObject {
  return Object.fromEntries(
    Object.entries(fields).map(([name, value]) => [
      name,
      maskValue(value, secret || isSecretName(name) || CREDENTIAL_FIELD.test(name)),
    ]),
  );
}

/** A spec as a viewer may see it. Fallbacks and fields that no kind knows are covered too. */
export function maskSpec(spec: JsonObject): JsonObject {
  return maskFields(spec, false);
}
