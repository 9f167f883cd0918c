import type { ActionKind } from "../../../shared/kinds/kinds.js";
import { mostrecent } from "./mostrecent.js";
import { mpdLibrary } from "./mpd.js";
import { randomdir } from "./randomdir.js";
import { script } from "./script.js";
import { staticFiles } from "./static.js";

export const localKinds: ActionKind[] = [staticFiles, randomdir, mostrecent, mpdLibrary, script];
