import { ArrowDown, ArrowUp, Plus, X } from "lucide-preact";
import { getAll } from "../api/client.js";
import { may } from "../api/session.js";
import type { Action, Alarm } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { AudioEditor } from "../forms/audio-editor.js";
import { mayUse, useKinds } from "../forms/kinds.js";
import { audioName, eventName } from "../text/names.js";
import { t } from "../text/translate.js";
import { listOf } from "../time/format.js";
import { Notice } from "../ui/states.js";
import { isEdited, newStep, type Step, storedStep } from "./event-draft.js";

const MAX_NAMED = 3;

interface Props {
  steps: Step[];
  /** Undefined for a new event. */
  alarmId: number | undefined;
  onChange(steps: Step[]): void;
}

/** Tells whom else an edit of a stored action reaches. */
function SharedNotice({ step, alarmId, onCopy }: { step: Step; alarmId: number; onCopy(): void }) {
  const alarms = useQuery((signal) => getAll<Alarm>("/alarms", signal)).data ?? [];
  const others = alarms.filter(
    ({ id, actions }) => id !== alarmId && actions.some((used) => used === step.id),
  );
  if (others.length === 0) return null;
  const named = others.slice(0, MAX_NAMED).map(({ nick, id }) => eventName(nick, id));
  const names =
    others.length > MAX_NAMED
      ? `${named.join(", ")} ${t("and {n} more", { n: others.length - MAX_NAMED })}`
      : listOf(named);
  return (
    <Notice
      tone="warn"
      action={
        <button type="button" class="button small" onClick={onCopy}>
          {t("Change only this event")}
        </button>
      }
    >
      {t("This change also reaches {names}.", { names })}
    </Notice>
  );
}

function Reuse({ onChoose }: { onChoose(action: Action): void }) {
  const kinds = useKinds();
  const stored = useQuery((signal) => getAll<Action>("/actions", signal)).data?.filter((action) =>
    mayUse(kinds, action),
  );
  if (!stored?.length) return null;
  return (
    <select
      class="reuse"
      aria-label={t("Use a stored action")}
      onChange={({ currentTarget: select }) => {
        const chosen = stored[select.selectedIndex - 1];
        select.selectedIndex = 0;
        if (chosen) onChoose(chosen);
      }}
    >
      <option>{t("Use a stored action")}…</option>
      {stored.map((action) => (
        <option key={action.id}>{audioName(action)}</option>
      ))}
    </select>
  );
}

export function StepsEditor({ steps, alarmId, onChange }: Props) {
  const swap = (index: number, step: Step, to: number): void =>
    onChange(steps.toSpliced(index, 1).toSpliced(to, 0, step));
  /** The same stored action may come twice, and is then edited in both places. */
  const edit = (step: Step, spec: Step["spec"]): void =>
    onChange(
      steps.map((other) =>
        other === step || (step.id !== undefined && other.id === step.id)
          ? { ...other, spec }
          : other,
      ),
    );
  const untouched = ({ id, spec }: Step): boolean =>
    id === undefined && Object.keys(spec ?? {}).length <= 1;
  return (
    <>
      {steps.map((step, index) => {
        const name = t("Action {n}", { n: index + 1 });
        return (
          <fieldset key={step.key} class="panel stack" aria-label={name}>
            <div class="panel-header">
              <span class="step">{index + 1}</span>
              <h3 class="grow line">{step.spec ? audioName(step.spec) : name}</h3>
              {steps.length > 1 && (
                <>
                  <button
                    type="button"
                    class="button quiet icon small"
                    aria-label={t("Play {name} earlier", { name })}
                    disabled={index === 0}
                    onClick={() => swap(index, step, index - 1)}
                  >
                    <ArrowUp />
                  </button>
                  <button
                    type="button"
                    class="button quiet icon small"
                    aria-label={t("Play {name} later", { name })}
                    disabled={index === steps.length - 1}
                    onClick={() => swap(index, step, index + 1)}
                  >
                    <ArrowDown />
                  </button>
                </>
              )}
              <button
                type="button"
                class="button quiet icon small"
                aria-label={t("Remove {name}", { name })}
                onClick={() => onChange(steps.toSpliced(index, 1))}
              >
                <X />
              </button>
            </div>
            {step.spec ? (
              <AudioEditor
                path={`actions.${index}`}
                spec={step.spec}
                onChange={(spec) => edit(step, spec)}
              />
            ) : (
              <Notice tone="warn">{t("This action no longer exists, and is skipped.")}</Notice>
            )}
            {isEdited(step) && alarmId !== undefined && (
              <SharedNotice
                step={step}
                alarmId={alarmId}
                onCopy={() => onChange(steps.with(index, { key: step.key, spec: step.spec }))}
              />
            )}
            {isEdited(step) && alarmId === undefined && (
              <p class="hint">
                {t("It will be saved as a copy. The stored action stays as it is.")}
              </p>
            )}
          </fieldset>
        );
      })}
      {steps.length === 0 && (
        <Notice tone="warn">{t("Without an action, this event has nothing to play.")}</Notice>
      )}
      {may("editor") && (
        <div class="row">
          <button type="button" class="button" onClick={() => onChange([...steps, newStep()])}>
            <Plus />
            {t("Add an action")}
          </button>
          <Reuse
            onChoose={(action) =>
              onChange([...steps.filter((step) => !untouched(step)), storedStep(action)])
            }
          />
        </div>
      )}
    </>
  );
}
