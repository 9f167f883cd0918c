import { z } from "zod";
import { durationField } from "../../../shared/kinds/fields.js";
import { defineActionKind } from "../../../shared/kinds/kinds.js";
import { downloadProblem, originOfPlace } from "../download/download-problem.js";
import { loginFields, urlField, withLogin } from "../download/source-fields.js";
import { type FoundStream, findStream } from "../playlists/find-stream.js";

const PLAYLIST_NAME = /\.(pls|m3u|xspf)$/i;

export const stream = defineActionKind({
  name: "stream",
  description: "A live stream, relayed for a set time",
  schema: z.object({
    url: urlField.describe("An Icecast, SHOUTcast or HLS stream, or a playlist of its mirrors"),
    duration: durationField(1).describe("How long to relay it"),
    ...loginFields,
  }),
  onlyReads: () => true,
  async generate(spec, context) {
    const url = withLogin(new URL(spec.url), spec);
    let found: FoundStream;
    try {
      found = context.purpose === "simulation" ? { url } : await findStream(url, context);
    } catch (error) {
      return context.report(downloadProblem(url, error));
    }
    if (found.down) {
      // The player waits for a stream by itself, but it cannot read a playlist.
      context.report({
        message: `${originOfPlace(found.url)} was down before the ring: ${found.down.message}`,
        retryAfterMs: PLAYLIST_NAME.test(found.url.pathname) ? found.down.retryAfterMs : undefined,
      });
    }
    await context.add({
      stream: found.url.href,
      durationSeconds: spec.duration,
      origin: originOfPlace(url),
    });
  },
});
