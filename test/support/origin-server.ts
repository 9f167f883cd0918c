// A web server on loopback that behaves as badly as a test asks.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import http, {
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type ServerResponse,
} from "node:http";
import https from "node:https";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { onCleanUp } from "./clean-up.js";
import { tempDir } from "./temp-dir.js";
import { type Tone, toneFile } from "./tone.js";

// A proxy of the machine's would not reach these servers.
process.env.no_proxy = "*";

export type Route = (request: IncomingMessage, response: ServerResponse) => unknown;

export interface Certificate {
  key: Buffer;
  cert: Buffer;
  path: string;
}

/** A self-signed certificate for 127.0.0.1. */
export function certificate(): Certificate {
  const dir = tempDir();
  const [key, path] = [join(dir, "key.pem"), join(dir, "cert.pem")];
  const subject = ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1"];
  const curve = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"];
  const files = ["-keyout", key, "-out", path];
  execFileSync("openssl", ["req", "-x509", ...curve, ...subject, ...files], { stdio: "ignore" });
  return { key: readFileSync(key), cert: readFileSync(path), path };
}

/** Routes go by path, and may be replaced while the server runs. Any other path is a 404. */
export async function startOrigin(routes: Record<string, Route> = {}, tls?: Certificate) {
  const exchanges: { path: string; request: IncomingMessage; response: ServerResponse }[] = [];
  const handle: Route = (request, response) => {
    const path = new URL(request.url ?? "", "http://origin").pathname;
    exchanges.push({ path, request, response });
    (routes[path] ?? status(404))(request, response);
  };
  const server = tls ? https.createServer(tls, handle) : http.createServer(handle);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  const stop = () => {
    server.close();
    server.closeAllConnections();
  };
  onCleanUp(stop);
  const to = (path?: string) => exchanges.filter((exchange) => !path || exchange.path === path);
  return {
    routes,
    server,
    port,
    stop,
    url: (path = "") => `${tls ? "https" : "http"}://127.0.0.1:${port}${path}`,
    requests: (path?: string) => to(path).map(({ request }) => request),
    statuses: (path?: string) => to(path).map(({ response }) => response.statusCode),
  };
}

export async function toneBytes(pitch: number, tone: Omit<Tone, "pitch"> = {}): Promise<Buffer> {
  return readFileSync(await toneFile({ format: "mp3", ...tone, pitch }));
}

export function status(code: number, headers: OutgoingHttpHeaders = {}): Route {
  return (_, response) => response.writeHead(code, headers).end();
}

export function redirect(location: string, code = 302): Route {
  return status(code, { location });
}

export const loginPage: Route = (_, response) =>
  response
    .writeHead(200, { "content-type": "audio/mpeg" })
    .end("<!DOCTYPE html>\n<html><body><form>Please sign in</form></body></html>");

export interface FileOptions {
  /** How the server names the version of the file. Default `etag`. */
  validator?: "etag" | "date" | "none";
  headers?: OutgoingHttpHeaders;
  /** Sends this many bytes of the body, then breaks the connection. */
  breakAfter?: number;
  /** Sends the first half of the body, and the rest once this settles. */
  holdUntil?: Promise<unknown>;
}

export const FILE_DATE = "Mon, 01 Jan 2024 10:00:00 GMT";
export const NEVER = new Promise(() => {});

/** Serves bytes as a good server does: with a length, conditional requests and ranges. */
export function file(content: Buffer | string, options: FileOptions = {}): Route {
  const bytes = Buffer.from(content);
  const { validator = "etag", breakAfter, holdUntil } = options;
  const etag = `"${createHash("md5").update(bytes).digest("hex")}"`;
  const version = { etag, date: FILE_DATE, none: "none" }[validator];
  const named = { etag: { etag }, date: { "last-modified": FILE_DATE }, none: {} }[validator];
  return async ({ headers }, response) => {
    if ((headers["if-none-match"] ?? headers["if-modified-since"]) === version) {
      return response.writeHead(304, named).end();
    }
    const start = headers["if-range"] === version ? Number(/\d+/.exec(headers.range ?? "")) : 0;
    const body = bytes.subarray(start);
    response.writeHead(start ? 206 : 200, {
      ...named,
      ...(start ? { "content-range": `bytes ${start}-${bytes.length - 1}/${bytes.length}` } : {}),
      "content-length": body.length,
      ...options.headers,
    });
    if (breakAfter !== undefined && breakAfter < body.length) {
      return response.write(body.subarray(0, breakAfter), () => response.socket?.end());
    }
    const half = body.length >> 1;
    response.write(body.subarray(0, half));
    await holdUntil;
    return response.end(body.subarray(half));
  };
}

/** Uses each route for one request, and the last for all the rest. */
export function inTurn(...routes: Route[]): Route {
  let next = 0;
  return (request, response) => routes[Math.min(next++, routes.length - 1)]?.(request, response);
}

export function withLogin(login: string, route: Route): Route {
  const expected = `Basic ${Buffer.from(login).toString("base64")}`;
  const refuse = status(401, { "www-authenticate": 'Basic realm="origin"' });
  return (request, response) =>
    (request.headers.authorization === expected ? route : refuse)(request, response);
}

/** Sends the bytes over and over, for as long as anyone listens. */
export function endless(
  bytes: Buffer,
  headers: OutgoingHttpHeaders = {},
  bytesPerSecond = 16_000,
): Route {
  return (_, response) => {
    response.writeHead(200, { "content-type": "audio/mpeg", ...headers });
    let offset = 0;
    const timer = setInterval(() => {
      const chunk = bytes.subarray(offset, offset + bytesPerSecond / 20);
      offset = (offset + chunk.length) % bytes.length;
      response.write(chunk);
    }, 50);
    response.on("close", () => clearInterval(timer));
  };
}

/** Writes to the socket itself, past Node's idea of HTTP, and closes it. */
export function raw(head: string, body: Buffer): Route {
  return ({ socket }) => socket.end(Buffer.concat([Buffer.from(`${head}\r\n\r\n`), body]));
}

/** A promise for `holdUntil`, with the function that settles it. */
export function gate(): { opened: Promise<void>; open: () => void } {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}
