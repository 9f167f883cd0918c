import type { ActionKind } from "../../../shared/kinds/kinds.js";
import { staticFiles } from "./static.js";

export const localKinds: ActionKind[] = [staticFiles];
