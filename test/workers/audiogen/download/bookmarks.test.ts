import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { openDatabase } from "../../../../src/shared/database/database.js";
import type { OccurrenceState } from "../../../../src/shared/database/generated/enums.js";
import type { Item } from "../../../../src/shared/items/item.js";
import { rss } from "../../../support/feed-xml.js";
import { createDatabase, onCleanUp, toneFolder } from "../../../support/index.js";
import { networkWorker } from "../../../support/network-action.js";

const PITCHES = [400, 500, 600, 700, 800];
const RING_MS = Date.parse("2030-01-01T12:00Z");
const files = PITCHES.map((pitch) => `${pitch}.flac`);

describe.each([
  ["podcast", rss(files.map((url) => ({ title: url, url }))), { unplayed: true }],
  ["playlist", files.toSpliced(1, 0, "gone.flac").join("\n"), { order: "sequential" }],
])("a %s that goes on from what has aired", (kind, content, fields) => {
  async function setUp() {
    const url = join(await toneFolder(PITCHES), "list");
    writeFileSync(url, content);
    const spec = { kind, url, ...fields };
    const db = openDatabase((await createDatabase()).url);
    onCleanUp(() => db.$disconnect());
    const worker = networkWorker();
    const all = (await worker.run({ ...spec, howmany: 5 })).items as [Item, Item, Item, Item, Item];

    async function occurrence(offsetMs: number, state: OccurrenceState, items: Item[], more = {}) {
      const dueAt = state === "planned" ? new Date() : null;
      const preparation = {
        position: 0,
        queue: "audiogen",
        spec: { ...spec, ...more },
        items,
        dueAt,
      };
      const at = new Date(RING_MS + offsetMs);
      return db.occurrence.create({
        data: { at, state, rules: {}, preparations: { create: preparation } },
      });
    }
    const aired = ({ bookmark }: Item) =>
      db.bookmark.create({ data: { scope: "", key: "", ...bookmark, airedAt: new Date() } });
    const inMpd = (item: Item, phase: string, id: number) =>
      db.queueEntry.create({ data: { key: `${9 - id}`, entry: { item, phase, song: { id } } } });
    async function next(occurrenceId?: number) {
      const { items } = await worker.run(spec, { db, occurrenceId, airsAtMs: RING_MS });
      return basename(items[0]?.origin ?? "");
    }
    return { all, occurrence, aired, inMpd, next };
  }

  test("passes over what aired, what waits in MPD and what an earlier event holds", async () => {
    const { all, occurrence, aired, inMpd, next } = await setUp();
    expect(await next()).toBe("400.flac");
    await aired(all[0]);
    await inMpd(all[0], "played", 1);
    expect(await next()).toBe("500.flac");
    await inMpd(all[1], "queued", 2);
    await inMpd(all[2], "queued", 3);
    expect(await next()).toBe("700.flac");
    await occurrence(-1000, "ready", [all[3]]);
    expect(await next()).toBe("800.flac");
  });

  test("is not moved by its own earlier round, a later event or one that never aired", async () => {
    const { all, occurrence, inMpd, next } = await setUp();
    await occurrence(-1000, "cancelled", [all[0]]);
    await occurrence(1000, "ready", [all[0]]);
    await inMpd(all[0], "unwanted", 1);
    expect(await next((await occurrence(0, "ready", [all[0]])).id)).toBe("400.flac");
  });

  test("leaves room for earlier events that have not picked yet", async () => {
    const { occurrence, next } = await setUp();
    await occurrence(-2000, "planned", [], { howmany: "2", max_len: "" });
    await occurrence(-1000, "planned", [], { url: "/another/list" });
    await occurrence(0, "planned", []);
    expect(await next((await occurrence(0, "planned", [])).id)).toBe("700.flac");
  });
});
