// The only module that touches mpd2. It adds what that library lacks: safe arguments, replies that
// no tag can end early, timeouts, and an error for each command that is pending when MPD goes.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import type { Socket } from "node:net";
import mpd, { type MPD } from "mpd2";
import { within } from "../clock.js";
import { messageOf } from "../errors.js";
import { describeAddress, type MpdAddress } from "./address.js";

const CONNECT_TIMEOUT_MS = 3000;
const COMMAND_TIMEOUT_MS = 10_000;

export type Command = readonly [name: string, ...args: (string | number)[]];

/** The lines of a reply, in order. A key may repeat, and every value stays text. */
export type Reply = [key: string, value: string][];

/** MPD understood the command and said no. The connection is still good. */
export class MpdRefusal extends Error {}

/** The connection is gone. Whether a pending command was carried out is unknown. */
export class MpdGone extends Error {
  constructor(
    message: string,
    /** Whether MPD's end closed it, as against falling silent. */
    readonly closedByMpd = false,
  ) {
    super(message);
  }
}

function escapeBackslashes(argument: string): string {
  if (/[\n\0]/.test(argument)) throw new MpdRefusal("MPD cannot take a name with a line break");
  return argument.replaceAll("\\", "\\\\");
}

function formatCommand([name, ...args]: Command): string {
  const quoted = args.map((arg) => `"${escapeBackslashes(String(arg)).replaceAll('"', '\\"')}"`);
  return [name, ...quoted].join(" ");
}

// mpd2 looks for `OK` after anything that JavaScript counts as a line end. Such characters are
// hidden from it behind NUL, which MPD never sends.
const LINE_ENDS = ["\r", "\u2028", "\u2029"];

function hideLineEnds(text: string): string {
  return text.replace(/[\r\u2028\u2029]/g, (end) => `\0${LINE_ENDS.indexOf(end)}`);
}

function parseReply(text: string): Reply {
  const restored = text.replace(/\0(\d)/g, (_, index) => LINE_ENDS[Number(index)] ?? "");
  const reply: Reply = [];
  for (const line of restored.split("\n")) {
    const colon = line.indexOf(": ");
    if (colon > 0) reply.push([line.slice(0, colon), line.slice(colon + 2)]);
  }
  return reply;
}

/** mpd2 hides its socket until MPD has greeted it, and waits for ever if that is closed first. */
function connect(config: MPD.Config): Promise<MPD.Client> {
  return new Promise((resolve, reject) => {
    const watch = (message: unknown): void => {
      (message as { socket: Socket }).socket.once("close", () =>
        reject(new Error("it closed the connection")),
      );
    };
    subscribe("net.client.socket", watch);
    try {
      mpd.default.connect(config).then(resolve, reject);
    } finally {
      unsubscribe("net.client.socket", watch);
    }
  });
}

export class MpdConnection {
  /** The protocol version: 23 for 0.23. Mopidy speaks 19. */
  readonly protocol: number;
  readonly closed: Promise<MpdGone>;
  readonly #client: MPD.Client;
  readonly #pending = new Set<(error: MpdGone) => void>();
  #gone: MpdGone | undefined;
  #announceClosed: (error: MpdGone) => void = () => {};

  private constructor(
    client: MPD.Client,
    readonly address: MpdAddress,
  ) {
    this.#client = client;
    this.closed = new Promise((resolve) => {
      this.#announceClosed = resolve;
    });
    const [major = 0, minor = 0] = String(Reflect.get(client, "PROTOCOL_VERSION")).split(".");
    this.protocol = Number(major) * 100 + Number(minor);
    client.socket.setNoDelay(true);
    client.socket.on("close", () => this.#end(new MpdGone("MPD closed the connection", true)));
    // Its own `send` throws from inside a promise that nobody can catch.
    client.send = (data) => void (client.socket.writable && client.socket.write(`${data}\n`));
    this.#passOnWholeReplies();
  }

  static async open(address: MpdAddress): Promise<MpdConnection> {
    const giveUp = new AbortController();
    try {
      const password = address.password && escapeBackslashes(address.password);
      const config = { ...address, password, signal: giveUp.signal };
      const client = await within(CONNECT_TIMEOUT_MS, "it", connect(config));
      return new MpdConnection(client, address);
    } catch (error) {
      giveUp.abort();
      throw new MpdGone(
        `cannot connect to MPD at ${describeAddress(address)}: ${messageOf(error)}`,
      );
    }
  }

  get isOpen(): boolean {
    return this.#gone === undefined;
  }

  /** Mopidy speaks 0.19, which MPD itself left behind in 2017. */
  get isMopidy(): boolean {
    return this.protocol <= 19;
  }

  /** This end's IP address; undefined on a unix socket. */
  get localAddress(): string | undefined {
    return this.#client.socket.localAddress;
  }

  get isSameHost(): boolean {
    return this.#client.socket.remoteAddress === this.localAddress;
  }

  /** Calls `listener` with the name of each subsystem that changes. */
  onChange(listener: (subsystem: string) => void): void {
    this.#client.on("system", listener);
  }

  async send(...command: Command): Promise<Reply> {
    return this.#exchange(formatCommand(command));
  }

  /** Sends a command list. It is not atomic: the commands before a refused one stay done. */
  async sendAll(commands: readonly Command[]): Promise<Reply> {
    const lines = ["command_list_begin", ...commands.map(formatCommand), "command_list_end"];
    return this.#exchange(lines.join("\n"));
  }

  close(): void {
    this.#end(new MpdGone("the connection to MPD was closed"));
  }

  /** Writes before it first yields, so a check made just before the call still holds. */
  #exchange(text: string): Promise<Reply> {
    if (this.#gone) return Promise.reject(this.#gone);
    return new Promise((resolve, reject) => {
      const giveUp = (): void => this.#end(new MpdGone("MPD does not answer"));
      const timer = setTimeout(giveUp, COMMAND_TIMEOUT_MS).unref();
      this.#pending.add(reject);
      this.#client.socket.cork();
      this.#client
        .sendCommand(text)
        .then(
          (reply) => resolve(parseReply(reply)),
          (error: unknown) => reject(new MpdRefusal(messageOf(error))),
        )
        .finally(() => {
          clearTimeout(timer);
          this.#pending.delete(reject);
        });
      this.#client.socket.uncork();
    });
  }

  /** mpd2 copies its whole buffer for each chunk, so it gets a long reply in one piece. */
  #passOnWholeReplies(): void {
    const { socket } = this.#client;
    const [receive] = socket.listeners("data");
    let chunks: string[] = [];
    let lastLine = "";
    socket.removeAllListeners("data");
    socket.on("data", (chunk: string) => {
      chunks.push(hideLineEnds(chunk));
      const tail = (lastLine.endsWith("\n") ? "" : lastLine) + chunk;
      lastLine = tail.slice(tail.lastIndexOf("\n", tail.length - 2) + 1);
      if (!/^(OK|ACK [^\n]*)\n$/.test(lastLine)) return;
      const text = chunks.join("");
      chunks = [];
      try {
        receive?.(text);
      } catch (error) {
        this.#end(new MpdGone(`MPD's reply could not be read: ${messageOf(error)}`));
      }
    });
  }

  #end(error: MpdGone): void {
    if (this.#gone) return;
    this.#gone = error;
    this.#client.socket.destroy();
    for (const reject of this.#pending) reject(error);
    this.#announceClosed(error);
  }
}
