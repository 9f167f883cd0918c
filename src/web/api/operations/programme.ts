import type { Operation } from "../operation.js";

export const programmeOperations: Operation[] = [];
