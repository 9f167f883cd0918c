import pg from "pg";
import { pause, untilBeat } from "../clock.js";
import { connectionConfig, schemaOf } from "../database/connection-config.js";
import { messageOf } from "../errors.js";
import type { Log } from "../log.js";
import type { Notice } from "./notices.js";

const RECONNECT_MS = 500;
const PING_MS = 10_000;
const QUERY_TIMEOUT_MS = 3000;

/** Receives the station's notices on a connection of its own, which it keeps alive. */
export class NoticeListener {
  readonly #listeners = new Set<(notice: Notice) => void>();
  readonly #stop = new AbortController();
  #running: Promise<void> | undefined;
  #connected = false;

  constructor(
    private readonly databaseUrl: string,
    private readonly log: Log,
  ) {}

  get connected(): boolean {
    return this.#connected;
  }

  /** Returns a function that ends the subscription. */
  subscribe(listener: (notice: Notice) => void): () => void {
    this.#listeners.add(listener);
    this.#running ??= this.#run();
    return () => this.#listeners.delete(listener);
  }

  async close(): Promise<void> {
    this.#stop.abort();
    await this.#running;
  }

  #deliver(notice: Notice): void {
    for (const listener of this.#listeners) listener(notice);
  }

  async #run(): Promise<void> {
    while (!this.#stop.signal.aborted) {
      try {
        await this.#listen();
      } catch (error) {
        if (this.#connected) this.log.warn(`lost PostgreSQL, and retrying: ${messageOf(error)}`);
      }
      this.#connected = false;
      await pause(RECONNECT_MS, this.#stop.signal);
    }
  }

  async #listen(): Promise<void> {
    const client = new pg.Client(connectionConfig(this.databaseUrl, QUERY_TIMEOUT_MS));
    const wake = new AbortController();
    const interrupt = (): void => wake.abort();
    client.on("error", interrupt);
    client.on("notification", ({ payload }) => this.#deliver(JSON.parse(payload ?? "{}")));
    this.#stop.signal.addEventListener("abort", interrupt);
    try {
      await client.connect();
      await client.query(
        `LISTEN ${client.escapeIdentifier(`rigira_${schemaOf(this.databaseUrl)}`)}`,
      );
      this.#connected = true;
      this.#deliver({ type: "refresh" });
      for (;;) {
        await pause(untilBeat(PING_MS), wake.signal);
        if (this.#stop.signal.aborted) return;
        await client.query("SELECT 1");
      }
    } finally {
      this.#stop.signal.removeEventListener("abort", interrupt);
      client.connection.stream.destroy();
    }
  }
}
