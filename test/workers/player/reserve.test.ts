import { expect, test } from "vitest";
import { Reserve } from "../../../src/workers/player/reserve.js";

test.each([
  [3000, ["a", "b"]],
  [9000, ["a"]],
  [10_000, []],
])("with %d ms of sound left after a replacement, %j go back in the queue", (aheadMs, origins) => {
  const added = [];
  const replaced = ["a", "b", "c"].map((origin) => ({ item: { origin, durationSeconds: 4 } }));
  new Reserve({ add: (entry) => added.push(entry) }).bridge(replaced, aheadMs);
  expect(added.map(({ item, source }) => [item.origin, source])).toEqual(
    origins.map((origin) => [origin, "reserve"]),
  );
});

test("a song of unknown origin that goes back in the queue is still marked so", () => {
  const added = [];
  new Reserve({ add: (entry) => added.push(entry) }).bridge([{ item: {}, isStray: true }], 0);
  expect(added).toMatchObject([{ isStray: true }]);
});
