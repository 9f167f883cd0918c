import { Headphones, Play } from "lucide-preact";
import { useState } from "preact/hooks";
import { ApiError, apiUrl, call, messageOf } from "../api/client.js";
import type { Spec, Tried } from "../api/types.js";
import { fieldName, songName } from "../text/names.js";
import { sentence, t, translated } from "../text/translate.js";
import { stopwatch } from "../time/format.js";
import { Notice } from "../ui/states.js";
import { TaskButton } from "../ui/task-button.js";
import { isSame } from "./spec.js";

const MAX_LISTED = 50;

function problemsOf(error: unknown): string[] {
  if (!(error instanceof ApiError) || error.problems.length === 0) return [messageOf(error)];
  return error.problems.map(({ field, message }) => {
    const name = field.split(".").findLast((part) => !/^\d+$/.test(part)) ?? "";
    return `${fieldName(name)}: ${translated(message)}`;
  });
}

function Yield({ tried: { items, problems } }: { tried: Tried }) {
  const [playing, setPlaying] = useState(items.find((item) => item.preview)?.preview);
  return (
    <>
      {problems.map((problem) => (
        <Notice key={problem} tone={items.length > 0 ? "warn" : "bad"}>
          {sentence(problem)}
        </Notice>
      ))}
      <ol class="rows">
        {items.slice(0, MAX_LISTED).map((item, index) => (
          <li key={index}>
            <button
              type="button"
              class={
                item.preview && item.preview === playing
                  ? "button primary icon small"
                  : "button icon small"
              }
              aria-label={t("Hear {name}", { name: songName(item) })}
              disabled={!item.preview}
              onClick={() => setPlaying(item.preview)}
            >
              <Play />
            </button>
            <p class="row-main">
              <strong>{songName(item)}</strong> <span class="muted">{item.artist}</span>
              {!item.preview && <span class="hint"> · {t("only MPD can play this")}</span>}
            </p>
            <span class="row-figure">{item.duration === null ? "" : stopwatch(item.duration)}</span>
          </li>
        ))}
      </ol>
      {items.length > MAX_LISTED && (
        <p class="hint">{t("and {n} more", { n: items.length - MAX_LISTED })}</p>
      )}
      {playing && (
        // biome-ignore lint/a11y/useMediaCaption: it is the station's own audio, which has none
        <audio
          controls
          autoplay
          src={apiUrl(`/previews/${playing}`)}
          aria-label={t("Off-air player")}
        />
      )}
    </>
  );
}

/** Shows what an audiospec would yield, and plays it in this browser only. */
export function TryIt({ spec }: { spec: Spec }) {
  const [result, setResult] = useState<{ spec: Spec; tried: Tried }>();
  const [busy, setBusy] = useState(false);

  async function tryIt(): Promise<void> {
    setResult(undefined);
    setBusy(true);
    const tried = await call<Tried>("POST", "/previews", { spec }).catch((error: unknown) => ({
      items: [],
      problems: problemsOf(error),
    }));
    setBusy(false);
    setResult({ spec, tried });
  }

  return (
    <div class="tried stack tight">
      <div class="row">
        <TaskButton look="small" task={tryIt}>
          <Headphones />
          {t("Try it")}
        </TaskButton>
        <span class="hint" role="status">
          {busy ? t("Preparing the audio…") : t("Plays here, off air.")}
        </span>
      </div>
      {result && isSame(result.spec, spec) && <Yield tried={result.tried} />}
    </div>
  );
}
