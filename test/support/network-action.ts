// Runs the network kinds in this process, with a real spool and no station around them.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { pino } from "pino";
import { systemClock } from "../../src/shared/clock.js";
import { loadSettings } from "../../src/shared/config/load-settings.js";
import type { Item } from "../../src/shared/items/item.js";
import { parseAudiospec } from "../../src/shared/kinds/audiospec.js";
import { createRegistry } from "../../src/shared/kinds/registry.js";
import { seededRandom } from "../../src/shared/random.js";
import { Spool } from "../../src/shared/spool/spool.js";
import { cacheDir } from "../../src/workers/audiogen/download/sweep-cache.js";
import { generateWithFallbacks, type Job } from "../../src/workers/audiogen/generate.js";
import { builtInActions } from "../../src/workers/audiogen/generators/built-in-actions.js";
import { settingsEnv, type TestSettings } from "./cli.js";
import { tempDir } from "./temp-dir.js";

const registry = createRegistry([{ actions: builtInActions }]);

export const parseSpec = (spec: unknown) => parseAudiospec(registry, spec);

export function networkWorker(given: TestSettings = {}) {
  const { settings } = loadSettings(settingsEnv(given));
  const spool = new Spool(tempDir(), "test");
  const cache = cacheDir(spool);

  async function run(spec: object, more: Partial<Job> = {}) {
    const { items, problems } = await generateWithFallbacks(parseSpec(spec), {
      settings,
      spool,
      clock: systemClock,
      log: pino({ level: "silent" }),
      owner: "preview",
      purpose: "air",
      airsAtMs: Date.now(),
      ahead: [],
      random: seededRandom(1),
      signal: new AbortController().signal,
      mpd: () => Promise.reject(new Error("there is no MPD")),
      progress: () => {},
      ...more,
    });
    const bytesOf = ({ type, location }: Item) =>
      type === "spool" ? readFileSync(spool.path(location)) : Buffer.alloc(0);
    return {
      items,
      problems,
      /** The content of each item, in a form that is quick to compare. */
      sounds: items.map((item) => soundOf(bytesOf(item))),
      titles: items.map(({ title }) => title),
      reasons: problems.map(({ message }) => message).join("\n"),
    };
  }

  return {
    settings,
    spool,
    cache,
    run,
    fetch: (url: string, fields: object = {}) => run({ kind: "http", urls: [url], ...fields }),
    cacheFiles: () => (existsSync(cache) ? readdirSync(cache) : []),
  };
}

export function soundOf(bytes: Buffer): string {
  return `${bytes.length} bytes, ${createHash("md5").update(bytes).digest("hex")}`;
}
