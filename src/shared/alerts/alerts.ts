import { within } from "../clock.js";
import type { Alert } from "../database/generated/client.js";
import { type Repeating, repeat } from "../repeat.js";
import { publish } from "../station/notices.js";
import type { Store } from "../station/station.js";
import type { Zone } from "../timegen/zone.js";
import type { Webhooks } from "./webhooks.js";

export const ALERT_KINDS = ["dead_air", "long_pause", "event", "filler", "low_disk"] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];

const STORE_TIMEOUT_MS = 2000;
const MAX_UNSTORED = 1000;

interface Change {
  kind: AlertKind;
  key: string;
  /** Undefined when the incident is over. */
  message: string | undefined;
  at: Date;
  announced: boolean;
}

export function presentAlert(
  alert: Omit<Alert, "id" | "openKey"> & { id?: number },
  zone: Zone,
): {
  id: number | null;
  kind: string;
  state: "raised" | "recovered";
  message: string;
  raised_at: string;
  recovered_at: string | null;
} {
  return {
    id: alert.id ?? null,
    kind: alert.kind,
    state: alert.recoveredAt ? "recovered" : "raised",
    message: alert.message,
    raised_at: zone.iso(alert.raisedAt),
    recovered_at: alert.recoveredAt && zone.iso(alert.recoveredAt),
  };
}

/**
 * Announces each incident once, and again when it is over. The database says whether an incident is
 * new; while that is away, what this process has seen decides.
 */
export class Alerts {
  readonly #unstored: Change[] = [];
  readonly #open = new Map<string, Change>();
  readonly #conditions = new Map<AlertKind, boolean>();
  readonly #storing: Repeating;

  constructor(
    private readonly store: Store,
    private readonly webhooks: Webhooks,
  ) {
    this.#storing = repeat("store alerts", store.log, () => this.#storeAll());
  }

  /** For a condition that is checked often: what is wrong, or undefined while all is well. */
  set(kind: AlertKind, message: string | undefined): void {
    if (this.#conditions.get(kind) === (message !== undefined)) return;
    this.#conditions.set(kind, message !== undefined);
    this.#note(kind, kind, message);
  }

  /** An alarm's incident lasts from a ring that does not air until one that does. */
  setForAlarm(alarmId: number | null, message: string | undefined): void {
    this.#note("event", `event ${alarmId ?? "on request"}`, message);
  }

  /** For a process that takes over: another may have raised or ended incidents meanwhile. */
  forgetConditions(): void {
    this.#conditions.clear();
  }

  stop(): Promise<void> {
    return this.#storing.stop();
  }

  #note(kind: AlertKind, key: string, message: string | undefined): void {
    if (this.#unstored.length >= MAX_UNSTORED) return;
    this.#unstored.push({
      kind,
      key,
      message,
      at: new Date(this.store.clock.now()),
      announced: false,
    });
    this.#storing.wake();
  }

  async #storeAll(): Promise<number> {
    try {
      for (let change = this.#unstored[0]; change; change = this.#unstored[0]) {
        const alert = await within(STORE_TIMEOUT_MS, "PostgreSQL", this.#storeOne(change));
        this.#unstored.shift();
        if (!change.announced) this.#announce(change, alert);
        if (alert)
          await publish(this.store.db, {
            type: "alert",
            id: alert.id,
            recovered: alert.recoveredAt !== null,
          });
      }
      return Number.POSITIVE_INFINITY;
    } catch (error) {
      for (const change of this.#unstored.filter(({ announced }) => !announced)) {
        this.#announce(change, this.#fromMemory(change));
      }
      throw error;
    }
  }

  /** Returns the alert if this change raised or ended it. */
  async #storeOne({ kind, key, message, at }: Change): Promise<Alert | undefined> {
    const { alert } = this.store.db;
    const [changed] = await (message === undefined
      ? alert.updateManyAndReturn({
          where: { openKey: key },
          data: { openKey: null, recoveredAt: at },
        })
      : alert.createManyAndReturn({
          data: { kind, openKey: key, message, raisedAt: at },
          skipDuplicates: true,
        }));
    return changed;
  }

  #fromMemory({ kind, key, message, at }: Change): Omit<Alert, "id" | "openKey"> | undefined {
    const open = this.#open.get(key);
    if (message !== undefined)
      return open ? undefined : { kind, message, raisedAt: at, recoveredAt: null };
    return open && { kind, message: open.message ?? "", raisedAt: open.at, recoveredAt: at };
  }

  #announce(change: Change, alert: Omit<Alert, "id" | "openKey"> | undefined): void {
    change.announced = true;
    if (change.message === undefined) this.#open.delete(change.key);
    else if (!this.#open.has(change.key)) this.#open.set(change.key, change);
    if (!alert) return;
    if (alert.recoveredAt)
      this.store.log.info({ alert: alert.kind }, `recovered from: ${alert.message}`);
    else this.store.log.error({ alert: alert.kind }, alert.message);
    this.webhooks.send({ event: "alert", alert: presentAlert(alert, this.store.zone) });
  }
}
