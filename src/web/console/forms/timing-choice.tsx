import { useId } from "preact/hooks";
import { timingName } from "../text/names.js";
import { t } from "../text/translate.js";

const TIMINGS = {
  next: t("Lets the song that is playing end."),
  hard: t("Fades out whatever is playing."),
  wait: t("Lets the song end, up to a limit."),
};

export function TimingChoice({
  value,
  onChange,
}: {
  value: unknown;
  onChange(timing: string): void;
}) {
  const name = useId();
  return (
    <fieldset class="field">
      <legend>{t("Timing")}</legend>
      <div class="choices">
        {Object.entries(TIMINGS).map(([timing, text]) => (
          <label key={timing}>
            <input
              type="radio"
              name={name}
              checked={timing === (value || "next")}
              onChange={() => onChange(timing)}
            />
            <strong>{timingName(timing)}</strong>
            <span class="hint">{text}</span>
          </label>
        ))}
      </div>
    </fieldset>
  );
}
