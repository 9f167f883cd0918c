import { unescape as percentDecode } from "node:querystring";

export type Headers = Record<string, string>;

/** Headers, with names in lower case, that are meant for the server at `url` alone. */
export interface Credentials {
  url: URL;
  headers: Headers;
}

export function basicAuth(username: string, password: string): Headers {
  if (username === "" && password === "") return {};
  return { authorization: `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}` };
}

/** The user and password that are written in the URL itself. */
export function authOf(url: URL): Headers {
  return basicAuth(percentDecode(url.username), percentDecode(url.password));
}

export function withoutLogin(url: URL): URL {
  return Object.assign(new URL(url), { username: "", password: "" });
}

/** The same origin, or the same host after a step up from http to https on the usual ports. */
function isSameServer(meant: URL, url: URL): boolean {
  const stepsUp = url.protocol === "https:" && url.port === "" && meant.port === "";
  return url.origin === meant.origin || (stepsUp && url.hostname === meant.hostname);
}

/** What may be sent to `url`. Another server gets the user agent, which is no secret. */
export function headersFor(url: URL, credentials: Credentials | undefined): Headers {
  if (!credentials) return {};
  if (isSameServer(credentials.url, url)) return credentials.headers;
  const agent = credentials.headers["user-agent"];
  return agent === undefined ? {} : { "user-agent": agent };
}
