// The one way in which Rigira fetches from a URL that a spec, a feed or a redirect names.
import { on, once } from "node:events";
import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import type { Agent as HttpsAgent } from "node:https";
import type { Readable } from "node:stream";
import { checkServerIdentity } from "node:tls";
import type { Settings } from "../config/settings.js";
import {
  type AddressRules,
  checkHost,
  checkWrittenAddress,
  guardedLookup,
  hostOf,
} from "./address-guard.js";
import { authOf, type Credentials, type Headers, headersFor, withoutLogin } from "./credentials.js";
import { directAgent } from "./direct-agent.js";
import { connectionError, FetchError } from "./fetch-error.js";
import { holdOriginSlot } from "./origin-slots.js";
import { proxyAgent } from "./proxy.js";

const MAX_REDIRECTS = 15;
const READ_AHEAD_CHUNKS = 8;
const REDIRECTS = [301, 302, 303, 307, 308];

export type NetworkSettings = AddressRules & Pick<Settings, "DOWNLOAD_TIMEOUT">;

export interface OpenOptions {
  settings: NetworkSettings;
  signal: AbortSignal;
  credentials?: Credentials;
  /** Sent to every server on the way. */
  headers?: Headers;
  /** How many connections this process may have to one origin. @default no limit */
  originConnections?: number;
}

export interface Answer {
  /** Where the redirects led, without user and password. */
  url: URL;
  status: number;
  headers: IncomingHttpHeaders;
  /** The bytes as they were sent, not decompressed. What came before a break is given first. */
  body: AsyncIterable<Buffer>;
  /** Ends the connection. It must be called, also when the body was read to its end. */
  close(): void;
}

export function isWebUrl(url: URL): boolean {
  return url.protocol === "http:" || url.protocol === "https:";
}

/** Reads ahead from the start, because a stream that fails drops whatever it still holds. */
function bodyOf(stream: Readable): AsyncIterable<Buffer> {
  // An error that comes after the reader has left concerns nobody.
  stream.on("error", () => {});
  const events = on(stream, "data", { close: ["end"], highWaterMark: READ_AHEAD_CHUNKS });
  return (async function* () {
    try {
      for await (const [chunk] of events) yield chunk;
    } catch (error) {
      throw connectionError(error);
    }
  })();
}

async function request(url: URL, headers: Headers, options: OpenOptions): Promise<Answer> {
  const { settings, originConnections } = options;
  checkWrittenAddress(url, settings);
  const { got } = await import("got");
  options.signal.throwIfAborted();
  const closed = new AbortController();
  const close = (): void => closed.abort();
  options.signal.addEventListener("abort", close, { signal: closed.signal });
  try {
    if (originConnections) await holdOriginSlot(url.origin, originConnections, closed.signal);
    const proxy = await proxyAgent(url, closed.signal);
    if (proxy) await checkHost(url, settings);
    const agent = proxy ?? directAgent(url);
    const ms = settings.DOWNLOAD_TIMEOUT * 1000;
    const stream = got.stream(url, {
      headers,
      signal: closed.signal,
      agent: { http: agent, https: agent as HttpsAgent },
      dnsLookup: proxy ? undefined : guardedLookup(settings),
      // Through a proxy, a host written as an address would be checked as "localhost".
      https: { checkServerIdentity: (_, cert) => checkServerIdentity(hostOf(url), cert) },
      timeout: { socket: ms },
      retry: { limit: 0 },
      followRedirect: false,
      throwHttpErrors: false,
      decompress: false,
    });
    const body = bodyOf(stream);
    // One limit covers the look-up, the proxy, the handshakes and headers that only trickle in.
    const late = new FetchError(`the server gave no answer in ${settings.DOWNLOAD_TIMEOUT} s`, 0);
    const timer = setTimeout(() => stream.destroy(late), ms);
    const [response] = await once(stream, "response").finally(() => clearTimeout(timer));
    const { statusCode = 0, headers: answered } = response as IncomingMessage;
    return { url, status: statusCode, headers: answered, body, close };
  } catch (error) {
    close();
    options.signal.throwIfAborted();
    throw connectionError(error);
  }
}

function redirectTarget(from: URL, location: string): URL {
  // Node reads headers as Latin-1, but servers put raw UTF-8 in this one.
  const written = location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
  const target = URL.canParse(written, from.href) ? new URL(written, from) : undefined;
  if (target && isWebUrl(target)) return target;
  throw new FetchError("the server redirects to something that is not an http or https URL");
}

/** File-sharing sites set a cookie and then redirect to themselves, to see it come back. */
function cookiesOf({ headers }: Answer): string[] {
  return (headers["set-cookie"] ?? []).map((cookie) => cookie.replace(/;.*/, ""));
}

/** Sends a GET and follows redirects. Each step passes the address guard. Any status is returned. */
export async function openUrl(start: URL, options: OpenOptions): Promise<Answer> {
  const written = { url: start, headers: authOf(start) };
  const cookies = new Map<string, string[]>();
  let url = start;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const headers: Headers = {
      "user-agent": "Rigira",
      accept: "*/*",
      ...headersFor(url, options.credentials),
      ...headersFor(url, written),
      ...authOf(url),
      ...options.headers,
    };
    const jar = cookies.get(url.origin) ?? [];
    if (jar.length > 0) headers.cookie = [headers.cookie ?? [], jar].flat().join("; ");
    const answer = await request(withoutLogin(url), headers, options);
    const { location } = answer.headers;
    if (!REDIRECTS.includes(answer.status) || location === undefined) return answer;
    answer.close();
    cookies.set(url.origin, [...jar, ...cookiesOf(answer)]);
    url = redirectTarget(answer.url, location);
  }
  throw new FetchError(`the server redirects more than ${MAX_REDIRECTS} times`);
}
