import type { ActionKind } from "../../../shared/kinds/kinds.js";
import { http } from "./http.js";
import { mostrecent } from "./mostrecent.js";
import { mpdLibrary } from "./mpd.js";
import { playlist } from "./playlist.js";
import { podcast } from "./podcast.js";
import { randomdir } from "./randomdir.js";
import { script } from "./script.js";
import { staticFiles } from "./static.js";
import { stream } from "./stream.js";

export const builtInActions: ActionKind[] = [
  staticFiles,
  randomdir,
  mostrecent,
  mpdLibrary,
  script,
  http,
  podcast,
  playlist,
  stream,
];
