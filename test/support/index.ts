// The harness. Whatever a test starts through it is stopped after that test, and whatever
// `beforeAll` starts, after the file. A script outside vitest ends with `await cleanUp()`.
export * from "./api-client.js";
export { cleanUp, onCleanUp } from "./clean-up.js";
export * from "./cli.js";
export * from "./free-port.js";
export * from "./mopidy.js";
export * from "./mpd.js";
export * from "./mpd-client.js";
export * from "./pcm.js";
export type { Segment } from "./pcm-segments.js";
export * from "./postgres.js";
export * from "./redis.js";
export * from "./station.js";
export { tempDir } from "./temp-dir.js";
export * from "./test-server.js";
export * from "./tone.js";
export * from "./wait-for.js";
