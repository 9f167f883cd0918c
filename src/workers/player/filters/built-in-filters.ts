import type { Filter } from "../../../shared/kinds/kinds.js";
import { maxwait } from "./maxwait.js";
import { percentwait } from "./percentwait.js";

export const builtInFilters: Filter[] = [maxwait, percentwait];
