import { join } from "node:path";
import { z } from "zod";
import { messageOf } from "../../../shared/errors.js";
import type { AudioContext } from "../../../shared/kinds/audio-context.js";
import { defineActionKind } from "../../../shared/kinds/kinds.js";
import { decodeText, filledLines } from "../../../shared/text/decode.js";
import { maskUrls } from "../../../shared/text/secrets.js";
import { findScript } from "../scripts/find-script.js";
import { type OutputLine, outputLines, sourceOfLine } from "../scripts/read-output.js";
import { runScript } from "../scripts/run-script.js";

const MAX_LOGGED_LINES = 20;
const MAX_LINES = 5000;

const schema = z.object({
  name: z
    .string()
    .max(255)
    .refine((name) => !/\/|^\.\.?$/.test(name), "should be a plain file name, without a folder")
    .meta({ format: "script", description: "A file in SCRIPTS_PATH" }),
  args: z
    .preprocess(
      (written) => (typeof written === "string" ? written.split(";") : written),
      z.array(z.union([z.string(), z.number()], "should be text").transform(String)).max(1000),
    )
    .default([])
    .describe("Its arguments: a list, or text with ; between them"),
});

async function run(spec: z.output<typeof schema>, context: AudioContext): Promise<OutputLine[]> {
  const path = await findScript(context.settings.SCRIPTS_PATH, spec.name);
  const { stdout, stderr, failure } = await runScript(path, spec.args, context);
  const complaints = filledLines(decodeText(stderr)).slice(-MAX_LOGGED_LINES);
  for (const line of complaints) context.log.warn({ script: spec.name }, maskUrls(line));
  const lastWord = complaints.at(-1)?.slice(0, 300);
  if (failure) throw new Error(lastWord ? `${failure}: ${lastWord}` : failure);
  const lines = outputLines(stdout);
  if (lines.length === 0) throw new Error("it printed nothing");
  return lines.slice(0, MAX_LINES);
}

export const script = defineActionKind({
  name: "script",
  description: "The files and URIs that a script prints, one a line",
  schema,
  adminOnly: true,
  localPaths: ({ name }, { SCRIPTS_PATH }) => [join(SCRIPTS_PATH, name)],
  async generate(spec, context) {
    const lines = await run(spec, context).catch((error: unknown) => {
      throw new Error(`the script ${spec.name}: ${messageOf(error)}`);
    });
    for (const line of lines) await context.add(await sourceOfLine(line));
  },
});
