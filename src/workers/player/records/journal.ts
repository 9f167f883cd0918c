// While PostgreSQL is away, what aired is kept in the spool, where the next player finds it.
import { readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Store } from "../../../shared/station/station.js";
import type { Witnessed } from "./changes.js";
import { storeChanges } from "./store-changes.js";

const NO_LEASE = -1;

function journalPath({ spool }: Store, token: number | ""): string {
  return spool.sidePath(`journal-${token}`);
}

export async function writeJournal(
  store: Store,
  token: number,
  witnessed: Witnessed,
): Promise<void> {
  const temporaryPath = store.spool.sidePath("journal.part");
  await writeFile(temporaryPath, JSON.stringify(witnessed));
  await rename(temporaryPath, journalPath(store, token));
}

export function removeJournal(store: Store, token: number): Promise<void> {
  return rm(journalPath(store, token), { force: true });
}

export async function storeWitnessed(
  { db }: Store,
  { outcomes, airings }: Witnessed,
): Promise<void> {
  const doubtful = airings.map((airing) => ({ ...airing, doubtful: true }));
  await storeChanges(db, NO_LEASE, {
    outcomes,
    airings: doubtful,
    entries: [],
    removedKeys: [],
    values: [],
  });
}

/** Stores and removes the journals that earlier players left. */
export async function replayJournals(store: Store, ownToken: number): Promise<void> {
  const prefix = basename(journalPath(store, ""));
  await store.spool.ensure();
  for (const name of await readdir(store.spool.dir)) {
    if (!name.startsWith(prefix) || name === prefix + ownToken) continue;
    const path = join(store.spool.dir, name);
    const witnessed = await readFile(path, "utf8")
      .then((text): Witnessed => JSON.parse(text))
      .catch(() =>
        store.log.warn(`${path} is damaged; some songs are missing from the as-run log`),
      );
    if (witnessed) await storeWitnessed(store, witnessed);
    await rm(path, { force: true });
  }
}
