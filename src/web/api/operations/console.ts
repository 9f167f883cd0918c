import type { Operation } from "../operation.js";
import { calendarOperation } from "./calendar.js";
import { consoleSettingsOperation } from "./console-settings.js";
import { updateEventOperation } from "./edit-event.js";
import { listenOperation } from "./listen.js";
import { oneRingOperations } from "./one-ring.js";
import { suggestionOperations } from "./suggestions.js";
import { tryActionOperations } from "./try-action.js";
import { uploadOperation } from "./upload.js";

/** What the console needs beyond the rest of the API. */
export const consoleOperations: Operation[] = [
  consoleSettingsOperation,
  calendarOperation,
  updateEventOperation,
  ...oneRingOperations,
  ...suggestionOperations,
  ...tryActionOperations,
  uploadOperation,
  listenOperation,
];
