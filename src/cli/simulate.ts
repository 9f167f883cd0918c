import { validate } from "../shared/kinds/validate.js";
import { type Simulation, simulationRequest } from "../shared/station/reports.js";
import { formatDuration } from "../shared/timegen/duration.js";
import type { CommonOptions } from "./context.js";
import { withStore } from "./open-store.js";
import { readSpec } from "./read-spec.js";
import { simulate } from "./simulation/simulate.js";
import { columns } from "./terminal.js";

interface SimulateOptions extends CommonOptions {
  from?: string;
  hours: string;
  seed: string;
  changes?: string;
  json?: boolean;
}

function localTime(iso: string): string {
  return iso.slice(0, 19).replace("T", " ");
}

function asText({ timeline, warnings }: Simulation): string {
  const songs = timeline.map(
    ({ start, seconds, guessed, source, label, artist, title, origin }) => [
      localTime(start),
      `${guessed ? "~" : ""}${formatDuration(seconds)}`,
      source === "event" ? `event: ${label}` : source,
      [artist, title].filter(Boolean).join(" - ") || (origin ?? ""),
    ],
  );
  return [
    columns(songs),
    timeline.some(({ guessed }) => guessed) && "A length marked ~ is a guess.",
    warnings.length === 0
      ? "No warnings."
      : `Warnings\n${columns(warnings.map(({ at, kind, message }) => [localTime(at), kind, message]))}`,
  ]
    .filter(Boolean)
    .join("\n\n");
}

export async function simulateCommand(options: SimulateOptions): Promise<void> {
  const { from, hours, seed } = options;
  const changes = options.changes === undefined ? {} : await readSpec(options.changes);
  const request = validate(simulationRequest, { ...Object(changes), from, hours, seed });
  const result = await withStore(options, (store) => simulate(store, request));
  console.log(options.json ? JSON.stringify(result, null, 2) : asText(result));
}
