import { pause, within } from "../../../shared/clock.js";
import { type Repeating, repeat } from "../../../shared/repeat.js";
import type { Store } from "../../../shared/station/station.js";
import type { Entry } from "../entry.js";
import type { AiringRecord, Outcome, Witnessed } from "./changes.js";
import { removeJournal, storeWitnessed, writeJournal } from "./journal.js";
import { storeChanges } from "./store-changes.js";

const STORE_TIMEOUT_MS = 5000;
const LAST_STORE_TIMEOUT_MS = 2000;

/** The state to be stored, as it is at the moment of asking. */
export interface Recorded {
  entries(): Iterable<Entry>;
  values(): Record<string, unknown>;
  /** Called after each successful write. */
  stored(): void;
}

function dropUnchanged<Key, Value>(pending: Map<Key, Value>, written: Map<Key, Value>): void {
  for (const [key, value] of written) if (pending.get(key) === value) pending.delete(key);
}

/** Writes behind the player, which therefore never waits for the database. Nothing is dropped. */
export class Recorder {
  readonly #outcomes = new Map<number, Outcome>();
  readonly #airings = new Map<string, AiringRecord>();
  readonly #writing: Repeating;
  #storedEntries: Map<string, string>;
  /** Keys that a write whose answer never came may have stored. */
  readonly #sentKeys = new Set<string>();
  #storedValues = new Map<string, string>();
  #journalled: string | undefined;
  #storedPhases = new Map<string, Entry["phase"]>();
  #storedMemory: Record<string, unknown> = {};

  constructor(
    private readonly store: Store,
    private readonly token: number,
    private readonly state: Recorded,
    loadedKeys: string[],
  ) {
    this.#storedEntries = new Map(loadedKeys.map((key) => [key, ""]));
    this.#writing = repeat("record what airs", store.log, async () => {
      await this.#write().catch(async (error: unknown) => {
        await this.#keepInJournal();
        throw error;
      });
      return Number.POSITIVE_INFINITY;
    });
  }

  /** Has what changed written soon. */
  flush(): void {
    this.#writing.wake();
  }

  outcome(outcome: Outcome): void {
    this.#outcomes.set(outcome.id, outcome);
  }

  airing(airing: AiringRecord): void {
    this.#airings.set(airing.id, airing);
  }

  hasOutcome(occurrenceId: number): boolean {
    return this.#outcomes.has(occurrenceId);
  }

  /** Whether the database has the entry in its present phase. */
  isStored(entry: Entry): boolean {
    return this.#storedPhases.get(entry.key) === entry.phase;
  }

  /** The value of this name as it was last stored. */
  storedValue(name: string): unknown {
    return this.#storedMemory[name];
  }

  async stop(): Promise<void> {
    await Promise.race([this.#writing.stop(), pause(LAST_STORE_TIMEOUT_MS)]);
    await within(LAST_STORE_TIMEOUT_MS, "PostgreSQL", this.#write()).catch(() =>
      this.#keepInJournal(),
    );
  }

  #witnessed(): Witnessed {
    return { outcomes: [...this.#outcomes.values()], airings: [...this.#airings.values()] };
  }

  async #keepInJournal(): Promise<void> {
    const witnessed = this.#witnessed();
    const text = JSON.stringify(witnessed);
    if (text === this.#journalled) return;
    await writeJournal(this.store, this.token, witnessed).catch(() => {});
    this.#journalled = text;
  }

  async #write(): Promise<void> {
    const entries = [...this.state.entries()];
    const phases = new Map(entries.map(({ key, phase }) => [key, phase]));
    const entriesJson = new Map(entries.map((entry) => [entry.key, JSON.stringify(entry)]));
    const values = this.state.values();
    const valuesJson = new Map(
      Object.entries(values).map(([name, value]) => [name, JSON.stringify(value)]),
    );
    const [outcomes, airings] = [new Map(this.#outcomes), new Map(this.#airings)];
    const witnessed = this.#witnessed();
    const changes = {
      ...witnessed,
      entries: [...entriesJson]
        .filter(([key, json]) => this.#storedEntries.get(key) !== json)
        .map(([, json]) => json),
      removedKeys: [...this.#storedEntries.keys(), ...this.#sentKeys].filter(
        (key) => !entriesJson.has(key),
      ),
      values: [...valuesJson].filter(([name, json]) => this.#storedValues.get(name) !== json),
    };
    if (Object.values(changes).every((list) => list.length === 0)) return;

    for (const key of entriesJson.keys()) this.#sentKeys.add(key);
    // After an outage, another player may have logged the same songs.
    if (this.#journalled !== undefined) await storeWitnessed(this.store, witnessed);
    const writing = storeChanges(
      this.store.db,
      this.token,
      this.#journalled === undefined ? changes : { ...changes, airings: [] },
    );
    const held = await within(STORE_TIMEOUT_MS, "PostgreSQL", writing);
    dropUnchanged(this.#outcomes, outcomes);
    dropUnchanged(this.#airings, airings);
    if (this.#journalled !== undefined) await removeJournal(this.store, this.token);
    this.#journalled = undefined;
    if (!held) return;
    this.#sentKeys.clear();
    this.#storedEntries = entriesJson;
    this.#storedValues = valuesJson;
    this.#storedPhases = phases;
    this.#storedMemory = values;
    this.state.stored();
  }
}
