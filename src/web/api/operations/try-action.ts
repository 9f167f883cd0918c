import { join } from "node:path";
import { z } from "zod";
import { codeOf, NotFound } from "../../../shared/errors.js";
import type { Item } from "../../../shared/items/item.js";
import { parseAudiospec } from "../../../shared/kinds/audiospec.js";
import { anySpec } from "../../../shared/kinds/fields.js";
import { atField } from "../../../shared/kinds/validate.js";
import { firstValue } from "../../../shared/mpd/replies.js";
import { type Call, httpOperation, operation, requireMayUse } from "../operation.js";
import { HttpError } from "../problems.js";
import { itemOut, presentItem } from "../records.js";

const TIMEOUT_SECONDS = 120;
const MAX_AT_ONCE = 3;
const MAX_LIBRARY_COPIES = 10;
let running = 0;

const triedOut = z.object({
  items: z.array(
    itemOut.extend({
      preview: z.string().nullable().describe("Its name under /previews, if it can be heard"),
    }),
  ),
  problems: z.array(z.string()),
});
export type Tried = z.output<typeof triedOut>;

/** A song in MPD's library can be heard if MPD tells where that is, as it does on its unix socket. */
async function copyFromLibrary(
  { station, tools }: Call,
  item: Item,
  signal: AbortSignal,
): Promise<string | undefined> {
  if (item.type !== "uri" || /^[a-z][a-z\d+.-]*:/i.test(item.location)) return undefined;
  const library = await station.mpd
    .get()
    .then(async (mpd) => firstValue(await mpd.send("config"), "music_directory"))
    .catch(() => undefined);
  if (!library) return undefined;
  const spec = { kind: "static", paths: [join(library, item.location)] };
  const { items } = await tools.tryAction(parseAudiospec(station.registry, spec), signal);
  return items[0]?.location;
}

export const tryActionOperations = [
  operation({
    name: "actions.try",
    method: "POST",
    path: "/previews",
    summary:
      "Prepares an audiospec off air, and says what it yields. The audio is kept for an hour",
    need: "editor",
    harmless: true,
    input: z.object({ spec: anySpec.describe("An audiospec") }),
    output: triedOut,
    async run({ spec }, call) {
      requireMayUse(call, spec);
      const parsed = atField("spec", () => parseAudiospec(call.station.registry, spec));
      if (running >= MAX_AT_ONCE)
        throw new HttpError(
          429,
          `${MAX_AT_ONCE} actions are being tried already; wait for one to end`,
        );
      const signal = AbortSignal.timeout(TIMEOUT_SECONDS * 1000);
      running++;
      try {
        const { items, problems } = await call.tools.tryAction(parsed, signal);
        const tried: Tried = { items: [], problems };
        for (const [index, item] of items.entries()) {
          const copy =
            index < MAX_LIBRARY_COPIES ? await copyFromLibrary(call, item, signal) : undefined;
          const preview = item.type === "spool" ? item.location : (copy ?? null);
          tried.items.push({ ...presentItem(item), preview });
        }
        return tried;
      } catch (error) {
        if (!signal.aborted) throw error;
        return { items: [], problems: [`it was not ready within ${TIMEOUT_SECONDS} s`] };
      } finally {
        running--;
      }
    },
  }),
  httpOperation({
    name: "previews.get",
    method: "GET",
    path: "/previews/:name",
    summary: "Audio that was prepared off air. It takes a Range",
    need: "editor",
    input: z.object({ name: z.string().max(200) }),
    gives: "audio/*",
    async respond({ name }, { station: { spool } }, _request, response) {
      const missing = new NotFound("there is no such preview; try the action again");
      if (spool.ownerOf(name) !== "preview" || name.endsWith(".part")) throw missing;
      const failure = await new Promise<Error | undefined>((resolve) =>
        response.sendFile(name, { root: spool.dir, cacheControl: false }, resolve),
      );
      if (!failure || codeOf(failure) === "ECONNABORTED") return;
      throw codeOf(failure) === "ENOENT" ? missing : failure;
    },
  }),
];
