import { afterAll, afterEach, beforeEach } from "vitest";
import { cleanUp, cleanUpMark } from "./clean-up.js";

let mark = 0;
let running = 0;

beforeEach(() => {
  if (running++ === 0) mark = cleanUpMark();
});

// Concurrent tests are cleaned up together, after the last of them.
afterEach(async () => {
  if (--running === 0) await cleanUp(mark);
});

afterAll(() => cleanUp());
