// What `import ... from "rigira/plugin"` gives. The built-in kinds are written with the same.
export { z } from "zod";
export type { Item, Tags } from "./shared/items/item.js";
export type { AudioContext, Problem, Source } from "./shared/kinds/audio-context.js";
export {
  durationField,
  howmanyField,
  instantField,
  integerField,
  listField,
  pathField,
} from "./shared/kinds/fields.js";
export * from "./shared/kinds/kinds.js";
export { epochMsOf, type Instant } from "./shared/timegen/instant.js";
export type { Zone } from "./shared/timegen/zone.js";
