import type { ActionKind } from "../../../shared/kinds/kinds.js";

export const networkKinds: ActionKind[] = [];
