import pg from "pg";
import { untilBeat } from "../clock.js";
import { connectionConfig } from "../database/connection-config.js";
import { messageOf } from "../errors.js";
import { Waker } from "../waker.js";
import type { Station } from "./station.js";

const LEASE_MS = 4000;
const RENEW_MS = 1500;
const STANDBY_POLL_MS = 400;
const QUERY_TIMEOUT_MS = 2000;
/** The holder stops acting this long before the database lets another take over. */
const SAFETY_MS = 300;
/** When PostgreSQL comes back, the holder gets the first chance to carry on. */
const HEAD_START_MS = 1500;

/** One unbroken time as the holder of a lease. */
export interface Term {
  token: number;
  /**
   * `held`: nobody else can be active. `cut off`: the lease ran out and PostgreSQL is known to be
   * out of reach. `unsure`: it ran out, and the process, which may have been frozen, must find out.
   */
  standing(): "held" | "cut off" | "unsure";
}

export interface Tenant {
  stop(): Promise<void>;
}

/** Runs a role's work in this process for as long as it holds that role's lease. */
export class Lease {
  readonly #waker = new Waker();
  readonly #running: Promise<void>;
  readonly #unsubscribe: () => void;
  #client: pg.Client | undefined;
  #active: { token: number; tenant: Tenant } | undefined;
  /** Outlasts `#active` at a clean stop, so that the tenant can leave things in order. */
  #heldToken: number | undefined;
  // These are on the monotonic clock, which does not step and runs on while a process is frozen.
  #validUntilMs = 0;
  #failedAttemptMs = Number.NEGATIVE_INFINITY;
  #mayTakeOverAtMs = 0;
  #stopped = false;
  /** Whether it is known yet if this process is active or stands by. */
  hasAnswered = false;

  constructor(
    private readonly station: Station,
    private readonly role: "scheduler" | "player",
    private readonly begin: (term: Term) => Tenant,
  ) {
    this.#unsubscribe = station.notices.subscribe((notice) => {
      if (notice.type === "lease released") this.#waker.wake();
    });
    this.#running = this.#run();
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    this.#unsubscribe();
    this.#waker.wake();
    await this.#running;
    const token = this.#active?.token;
    await this.#endTerm();
    if (token !== undefined) await this.#release(token).catch(() => {});
    this.#disconnect();
  }

  async #run(): Promise<void> {
    while (!this.#stopped) {
      const attemptMs = performance.now();
      try {
        await (this.#active
          ? this.#renew(this.#active.token, attemptMs)
          : this.#acquire(attemptMs));
        this.hasAnswered = true;
      } catch (error) {
        this.station.log.debug(`the ${this.role}'s lease: ${messageOf(error)}`);
        this.#failedAttemptMs = attemptMs;
        this.#mayTakeOverAtMs = Number.POSITIVE_INFINITY;
        this.#disconnect();
      }
      await this.#waker.sleep(this.#active && this.#client ? untilBeat(RENEW_MS) : STANDBY_POLL_MS);
    }
  }

  async #acquire(attemptMs: number): Promise<void> {
    if (attemptMs < this.#mayTakeOverAtMs) {
      await this.#query("SELECT 1", []);
      this.#mayTakeOverAtMs = Math.min(this.#mayTakeOverAtMs, attemptMs + HEAD_START_MS);
      return;
    }
    const token = await this.#query(
      `INSERT INTO leases (role, holder, token, expires_at)
       SELECT $1, $2, 1, clock_timestamp() + interval '${LEASE_MS} ms'
       WHERE NOT EXISTS (SELECT FROM leases WHERE role = $1 AND expires_at > clock_timestamp())
       ON CONFLICT (role) DO UPDATE
         SET holder = $2, token = leases.token + 1, expires_at = excluded.expires_at
         WHERE leases.expires_at <= clock_timestamp()
       RETURNING token`,
      [this.role, this.station.processId],
    );
    if (token === undefined) return;
    this.#validUntilMs = attemptMs + LEASE_MS - SAFETY_MS;
    this.#heldToken = token;
    this.station.log.info(`this is now the active ${this.role}`);
    const standing = (): ReturnType<Term["standing"]> => {
      if (this.#heldToken !== token) return "unsure";
      if (performance.now() < this.#validUntilMs) return "held";
      return this.#failedAttemptMs > this.#validUntilMs ? "cut off" : "unsure";
    };
    this.#active = { token, tenant: this.begin({ token, standing }) };
  }

  async #renew(token: number, attemptMs: number): Promise<void> {
    const renewed = await this.#query(
      `UPDATE leases SET expires_at = clock_timestamp() + interval '${LEASE_MS} ms'
       WHERE role = $1 AND holder = $2 AND token = $3 RETURNING token`,
      [this.role, this.station.processId, token],
    );
    if (renewed !== undefined) {
      this.#validUntilMs = attemptMs + LEASE_MS - SAFETY_MS;
      return;
    }
    this.station.log.warn(`another ${this.role} has taken over; this one stands by`);
    this.#heldToken = undefined;
    await this.#endTerm();
  }

  async #endTerm(): Promise<void> {
    const tenant = this.#active?.tenant;
    this.#active = undefined;
    await tenant?.stop();
    this.#heldToken = undefined;
  }

  async #release(token: number): Promise<void> {
    await this.#query(
      `UPDATE leases SET expires_at = clock_timestamp() WHERE role = $1 AND token = $2
       RETURNING token, pg_notify('rigira_' || current_schema(), $3)`,
      [this.role, token, JSON.stringify({ type: "lease released", role: this.role })],
    );
  }

  /** On a connection of its own, so that a busy pool cannot cost the lease. */
  async #query(text: string, values: unknown[]): Promise<number | undefined> {
    if (!this.#client) {
      this.#client = new pg.Client(connectionConfig(this.station.databaseUrl, QUERY_TIMEOUT_MS));
      await this.#client.on("error", () => {}).connect();
    }
    return (await this.#client.query<{ token?: number }>(text, values)).rows[0]?.token;
  }

  #disconnect(): void {
    this.#client?.connection.stream.destroy();
    this.#client = undefined;
  }
}
