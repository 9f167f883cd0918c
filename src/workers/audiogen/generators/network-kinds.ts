import type { ActionKind } from "../../../shared/kinds/kinds.js";
import { http } from "./http.js";
import { playlist } from "./playlist.js";
import { podcast } from "./podcast.js";
import { stream } from "./stream.js";

export const networkKinds: ActionKind[] = [http, podcast, playlist, stream];
