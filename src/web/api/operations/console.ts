import type { Operation } from "../operation.js";

export const consoleOperations: Operation[] = [];
