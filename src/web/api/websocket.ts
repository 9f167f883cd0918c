import { type IncomingMessage, type Server, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { type WebSocket, WebSocketServer } from "ws";
import { hasRole } from "../../shared/access/gate.js";
import { messageOf, NotFound, UserError } from "../../shared/errors.js";
import type { Notice } from "../../shared/station/notices.js";
import { JsonRpc } from "./json-rpc.js";
import type { Operation, Services } from "./operation.js";
import { problemOf } from "./problems.js";
import { pushedEvent } from "./pushed-events.js";
import { MAX_BODY_BYTES } from "./request-body.js";

const MAX_UNSENT_BYTES = 4 * 1024 ** 2;
const MAX_CLIENTS = 200;
const MAX_UNPUSHED_NOTICES = 2000;
const PING_MS = 30_000;
const POLICY_VIOLATION = 1008;

/** `/ws`: calls to the operations, and pushed events. */
export class Sockets {
  readonly #server = new WebSocketServer({ noServer: true, maxPayload: MAX_BODY_BYTES });
  readonly #clients = new Map<WebSocket, { request: IncomingMessage; answered: boolean }>();
  readonly #rpc: JsonRpc;
  readonly #pinging = setInterval(() => this.#ping(), PING_MS);
  readonly #unsubscribe: () => void;
  /** Events go out one after another, in the order of their notices. */
  #pushing = Promise.resolve();
  #unpushed = 0;

  constructor(
    http: Server,
    operations: Operation[],
    private readonly services: Services,
  ) {
    this.#rpc = new JsonRpc(operations);
    this.#unsubscribe = services.station.notices.subscribe((notice) => this.#notice(notice));
    http.on("upgrade", (request, socket, head) => void this.#upgrade(request, socket, head));
  }

  close(): void {
    this.#unsubscribe();
    clearInterval(this.#pinging);
    for (const client of this.#clients.keys()) client.terminate();
  }

  async #upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const { station, gate } = this.services;
    socket.on("error", () => {});
    try {
      const path = request.url?.split("?")[0];
      if (path !== "/ws" && path !== `${station.settings.ROUTE_PREFIX}/ws`)
        throw new NotFound("the socket is at /ws");
      await gate.admit(request, "viewer");
      if (this.#clients.size >= MAX_CLIENTS)
        throw new UserError(`${MAX_CLIENTS} sockets are open already`);
      this.#server.handleUpgrade(request, socket, head, (client) => this.#welcome(client, request));
    } catch (error) {
      const problem = problemOf(error, station);
      const headers = "Connection: close\r\nContent-Type: application/problem+json";
      socket.end(
        `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}\r\n${headers}\r\n\r\n${JSON.stringify(problem)}`,
      );
    }
  }

  #welcome(client: WebSocket, request: IncomingMessage): void {
    const state = { request, answered: true };
    this.#clients.set(client, state);
    client.on("close", () => this.#clients.delete(client));
    client.on("error", () => client.terminate());
    client.on("pong", () => {
      state.answered = true;
    });
    // Reading stops while calls are worked on, so a client cannot pile them up.
    let working = Promise.resolve();
    let waiting = 0;
    client.on("message", (data) => {
      if (waiting++ === 0) client.pause();
      working = working.then(async () => {
        await this.#answer(client, request, data.toString()).catch(() => client.terminate());
        if (--waiting === 0) client.resume();
      });
    });
  }

  async #answer(client: WebSocket, request: IncomingMessage, text: string): Promise<void> {
    if (client.readyState !== client.OPEN) return;
    const caller = await this.services.gate.admit(request, "viewer");
    const reply = await this.#rpc.answer(text, { ...this.services, caller });
    if (reply) this.#send(client, JSON.stringify(reply));
  }

  #send(client: WebSocket, text: string): void {
    if (client.bufferedAmount <= MAX_UNSENT_BYTES) {
      client.send(text);
    } else if (client.readyState === client.OPEN) {
      this.services.station.log.warn("dropped a WebSocket client that does not keep up");
      client.terminate();
    }
  }

  #notice(notice: Notice): void {
    const { station } = this.services;
    if (this.#clients.size === 0) return;
    const accessMayDiffer = notice.type === "access" || notice.type === "refresh";
    if (this.#unpushed >= MAX_UNPUSHED_NOTICES && !accessMayDiffer) return;
    this.#unpushed++;
    this.#pushing = this.#pushing
      .then(async () => {
        if (accessMayDiffer) await this.#checkAccess();
        const event = await pushedEvent(station, notice);
        const text = event && JSON.stringify(event);
        if (text) for (const client of this.#clients.keys()) this.#send(client, text);
      })
      .catch((error: unknown) => station.log.debug(`could not push an event: ${messageOf(error)}`))
      .finally(() => this.#unpushed--);
  }

  async #checkAccess(): Promise<void> {
    for (const [client, { request }] of this.#clients) {
      const caller = await this.services.gate.identify(request).catch(() => undefined);
      if (!hasRole(caller, "viewer")) client.close(POLICY_VIOLATION, "access has ended");
    }
  }

  #ping(): void {
    for (const [client, state] of this.#clients) {
      if (!state.answered) client.terminate();
      state.answered = false;
      client.ping();
    }
    void this.#checkAccess();
  }
}
