import { createHmac, randomUUID } from "node:crypto";
import { type Clock, pause } from "../clock.js";
import type { Settings } from "../config/settings.js";
import { messageOf } from "../errors.js";
import type { Log } from "../log.js";

const TIMEOUT_MS = 10_000;
const RETRY_DELAYS_MS = [1000, 2000, 5000, 15_000, 60_000, 300_000, 900_000];
const MAX_PENDING = 200;

/** Signs the timestamp too, so that a receiver can refuse a replay. */
export function signature(secret: string, timestamp: string, body: string): string {
  return `sha256=${createHmac("sha256", secret).update(`${timestamp}.${body}`).digest("hex")}`;
}

/** Posts from the process that has the news, so it works while Redis and PostgreSQL are away. */
export class Webhooks {
  readonly #stop = new AbortController();
  #pending = 0;

  constructor(
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** `retries` is false for news that is stale by the time a retry could bring it. */
  send(message: { event: string } & Record<string, unknown>, retries = true): void {
    const [id, body] = [randomUUID(), JSON.stringify(message)];
    for (const url of this.settings.WEBHOOK_URLS) {
      if (this.#pending >= MAX_PENDING) {
        this.log.warn(`dropped a webhook: ${MAX_PENDING} are waiting already`);
        return;
      }
      this.#pending++;
      void this.#deliver(url, id, body, retries ? RETRY_DELAYS_MS : []).finally(
        () => this.#pending--,
      );
    }
  }

  close(): void {
    this.#stop.abort();
  }

  async #deliver(url: string, id: string, body: string, delaysMs: number[]): Promise<void> {
    for (let attempt = 0; !this.#stop.signal.aborted; attempt++) {
      const failure = await this.#post(url, id, body).catch((error: unknown) => ({
        cause: messageOf(error),
        retry: true,
      }));
      if (!failure) return;
      const delayMs = failure.retry ? delaysMs[attempt] : undefined;
      if (delayMs === undefined) {
        // A webhook's path is often its secret.
        this.log.warn(`the webhook at ${URL.parse(url)?.host} failed: ${failure.cause}`);
        return;
      }
      await pause(delayMs, this.#stop.signal);
    }
  }

  async #post(
    url: string,
    id: string,
    body: string,
  ): Promise<{ cause: string; retry: boolean } | undefined> {
    const { default: got } = await import("got");
    const secret = this.settings.WEBHOOK_SECRET;
    const timestamp = String(Math.floor(this.clock.now() / 1000));
    const { ok, statusCode } = await got.post(url, {
      body,
      headers: {
        "content-type": "application/json",
        "user-agent": "Rigira",
        "x-rigira-delivery": id,
        "x-rigira-timestamp": timestamp,
        "x-rigira-signature": secret && signature(secret, timestamp, body),
      },
      followRedirect: false,
      throwHttpErrors: false,
      timeout: { request: TIMEOUT_MS },
    });
    const retry = statusCode >= 500 || statusCode === 408 || statusCode === 429;
    return ok && statusCode < 300 ? undefined : { cause: `status ${statusCode}`, retry };
  }
}
