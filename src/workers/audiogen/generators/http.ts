import { z } from "zod";
import { listField } from "../../../shared/kinds/fields.js";
import { defineActionKind } from "../../../shared/kinds/kinds.js";
import { addDownload } from "../download/add-download.js";
import { accessFields, credentialsOf, urlField } from "../download/source-fields.js";

export const http = defineActionKind({
  name: "http",
  description: "Audio files downloaded from the given URLs, in order",
  schema: z.object({
    urls: listField(urlField).describe("The files to download"),
    ...accessFields,
  }),
  downloads: () => true,
  async generate(spec, context) {
    for (const [index, written] of spec.urls.entries()) {
      const url = new URL(written);
      const progress = (part: number): void => context.progress((index + part) / spec.urls.length);
      await addDownload({ url, credentials: credentialsOf(url, spec) }, { ...context, progress });
    }
  },
});
