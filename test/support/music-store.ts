// A store on real servers, for tests that call the music code directly.
import { randomUUID } from "node:crypto";
import { linkSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { pino } from "pino";
import { type Clock, systemClock } from "../../src/shared/clock.js";
import { loadSettings } from "../../src/shared/config/load-settings.js";
import { openDatabase } from "../../src/shared/database/database.js";
import { parseAudiospec } from "../../src/shared/kinds/audiospec.js";
import { createRegistry } from "../../src/shared/kinds/registry.js";
import { mpdAddress } from "../../src/shared/mpd/address.js";
import { SharedConnection } from "../../src/shared/mpd/shared-connection.js";
import type { FillerRequest } from "../../src/shared/queues/jobs.js";
import { Spool } from "../../src/shared/spool/spool.js";
import type { Store } from "../../src/shared/station/station.js";
import { Zone } from "../../src/shared/timegen/zone.js";
import { generateWithFallbacks, type Job } from "../../src/workers/audiogen/generate.js";
import { builtInActions } from "../../src/workers/audiogen/generators/built-in-actions.js";
import { readSomeFiles } from "../../src/workers/audiogen/library/read-files.js";
import { markUsed } from "../../src/workers/audiogen/library/sample-index.js";
import { IndexUpdater } from "../../src/workers/audiogen/library/update-index.js";
import { prepareFiller } from "../../src/workers/filler/answer-request.js";
import { onCleanUp } from "./clean-up.js";
import { createDatabase } from "./postgres.js";
import { tempDir } from "./temp-dir.js";

const signal = new AbortController().signal;

export function fillerRequest(fields: Partial<FillerRequest> = {}): FillerRequest {
  const startsAtMs = Date.now() + 600_000;
  const empty = { ahead: [], songsSinceJingle: 0, crossfadeSeconds: 0 };
  return { id: randomUUID(), count: 1, startsAtMs, ...empty, ...fields };
}

/** Gives a file another name, which is far quicker than making one. */
export function linkAt(file: string, path: string): string {
  mkdirSync(dirname(path), { recursive: true });
  linkSync(file, path);
  return path;
}

export async function musicStore(given: Record<string, unknown> = {}) {
  const written = Object.entries({
    MPD_HOST: join(tempDir(), "no-mpd"),
    TIMEZONE: "UTC",
    ...given,
  });
  const { settings } = loadSettings(
    Object.fromEntries(
      written.map(([name, value]) => [
        `RIGIRA_${name}`,
        typeof value === "string" ? value : JSON.stringify(value),
      ]),
    ),
  );
  const logged: string[] = [];
  const store: Store = {
    settings,
    zone: Zone.named(settings.TIMEZONE),
    clock: systemClock,
    log: pino({}, { write: (line) => void logged.push(JSON.parse(line).msg) }),
    registry: createRegistry([{ actions: builtInActions }]),
    db: openDatabase(settings.DATABASE_URL ?? (await createDatabase()).url),
    spool: new Spool(tempDir(), "test"),
    mpd: new SharedConnection(mpdAddress(settings)),
  };
  onCleanUp(() => Promise.all([store.db.$disconnect(), store.mpd.close()]));
  const updater = new IndexUpdater(store);

  function job(more: Partial<Job> = {}): Job {
    const airsAtMs = Date.now() + 60_000;
    const mpd = () => store.mpd.get();
    const rest = { ahead: [], random: Math.random, progress: () => {} };
    return { ...store, ...rest, signal, airsAtMs, mpd, owner: 1, purpose: "air", ...more };
  }

  /** One pass of the indexer over every library. Returns whether an index changed. */
  async function scan(): Promise<boolean> {
    return updater.update(await store.db.library.findMany(), signal, { all: true });
  }

  return {
    ...store,
    logged,
    job,
    scan,
    /** Runs an action. */
    async run(spec: unknown, more: Partial<Job> = {}) {
      const done = await generateWithFallbacks(parseAudiospec(store.registry, spec), job(more));
      const origins = done.items.map(({ origin }) => origin);
      return { items: done.items, origins, problems: done.problems.map(({ message }) => message) };
    },
    /** Answers a request. The clock stands still, so that a slow machine gets the whole answer. */
    fill(request: Partial<FillerRequest> = {}, clock?: Clock) {
      const nowMs = Date.now();
      const timed = { ...store, clock: clock ?? { now: () => nowMs } };
      return prepareFiller(timed, fillerRequest(request), signal);
    },
    /** Indexes a library to the end, tags and loudness too. */
    async index(root: string, type: "folder" | "mpd" = "folder"): Promise<void> {
      await markUsed(store.db, { type, root }, Date.now());
      await scan();
      const ids = (await store.db.library.findMany()).map(({ id }) => id);
      while (await readSomeFiles(store, ids, signal));
    },
    /** Writes songs in the as-run log. */
    async aired(songs: { origin: string; artist?: string; title?: string }[], atMs = Date.now()) {
      const data = songs.map(({ origin, artist, title }) => {
        return {
          origin,
          artist,
          title,
          id: randomUUID(),
          source: "filler",
          startedAt: new Date(atMs),
        };
      });
      await store.db.airing.createMany({ data });
    },
  };
}

export type MusicStore = Awaited<ReturnType<typeof musicStore>>;
