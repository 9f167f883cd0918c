import type { ComponentChildren } from "preact";
import { SOURCE_NAMES } from "../../../shared/programme/source-names.js";
import { sourceName, stateName } from "../text/names.js";
import { t } from "../text/translate.js";

export type Tone = "plain" | "accent" | "good" | "warn" | "bad";

const TONES: Record<string, Tone> = {
  aired: "good",
  ready: "good",
  queued: "accent",
  filtered: "warn",
  missed: "bad",
  failed: "bad",
  event: "accent",
  emergency: "bad",
  reserve: "warn",
  silence: "bad",
};

export function Badge({ tone = "plain", children }: { tone?: Tone; children: ComponentChildren }) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function StateBadge({ state }: { state: string }) {
  return <Badge tone={TONES[state]}>{stateName(state)}</Badge>;
}

/** Why a song is on air: its event, its daypart, or else the kind of its source. */
export function SourceBadge({ source, label }: { source: string; label: string | null }) {
  const named = source === "event" || (source === "filler" && label !== SOURCE_NAMES.configured);
  const name = label === SOURCE_NAMES.override ? t("Override") : label;
  const text = source === "event" ? name : `${sourceName(source)} · ${name}`;
  return <Badge tone={TONES[source]}>{named && name ? text : sourceName(source)}</Badge>;
}
