import type { ActionKind } from "../../../shared/kinds/kinds.js";
import { http } from "./http.js";

export const networkKinds: ActionKind[] = [http];
