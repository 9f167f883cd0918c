import { Plus, Trash2, X } from "lucide-preact";
import { useState } from "preact/hooks";
import { call } from "../api/client.js";
import { noteChange } from "../api/live.js";
import { may } from "../api/session.js";
import type { Spec } from "../api/types.js";
import { AudioEditor } from "../forms/audio-editor.js";
import { Field } from "../forms/field.js";
import { DialogForm } from "../forms/form.js";
import { NumberInput } from "../forms/inputs.js";
import { type Schema, WithKinds } from "../forms/kinds.js";
import { SchemaFields } from "../forms/schema-fields.js";
import { isSame, isSpec, patchBetween, withFields, writtenPart } from "../forms/spec.js";
import { mayLeave, useLeaveWarning } from "../shell/router.js";
import { t } from "../text/translate.js";
import { askToDelete } from "../ui/confirm.js";
import { Dialog } from "../ui/dialog.js";
import { Switch } from "../ui/switch.js";
import { TaskButton } from "../ui/task-button.js";

const NEW_SOURCE = { spec: { kind: "randomdir" } };

const FIELDS: Schema = {
  properties: {
    nick: { type: "string" },
    priority: {
      format: "integer",
      type: "number",
      default: 0,
      description: t("Where dayparts overlap the higher wins, then the shorter."),
    },
    weekdays: { type: "array", items: { maximum: 7 } },
    start: { format: "time-of-day", type: "string" },
    end: {
      format: "time-of-day",
      type: "string",
      description: t("An end before the start is on the next day."),
    },
  },
};

export function sourcesOf({ sources }: Spec): Spec[] {
  return Array.isArray(sources) ? sources.filter(isSpec) : [];
}

export function specOf({ spec }: Spec): Spec {
  return isSpec(spec) ? spec : {};
}

/** As a percentage. */
export function shareOf(source: Spec, sources: Spec[]): number {
  const weightOf = ({ weight }: Spec): number => Number(weight ?? 1) || 0;
  return (
    Math.round(
      (100 * weightOf(source)) / sources.reduce((sum, other) => sum + weightOf(other), 0),
    ) || 0
  );
}

function Sources({ sources, onChange }: { sources: Spec[]; onChange(sources: Spec[]): void }) {
  return (
    <>
      {sources.map((source, index) => {
        const name = t("Source {n}", { n: index + 1 });
        const change = (changes: Spec): void =>
          onChange(sources.with(index, withFields(source, changes)));
        return (
          <fieldset key={index} class="panel stack" aria-label={name}>
            {sources.length > 1 && (
              <div class="panel-header">
                <strong class="grow">{name}</strong>
                <button
                  type="button"
                  class="button quiet icon small"
                  aria-label={t("Remove {name}", { name })}
                  onClick={() => onChange(sources.toSpliced(index, 1))}
                >
                  <X />
                </button>
              </div>
            )}
            <AudioEditor
              path={`sources.${index}.spec`}
              spec={specOf(source)}
              onChange={(spec) => change({ spec })}
            />
            {sources.length > 1 && (
              <Field
                path={`sources.${index}.weight`}
                label={t("Weight")}
                hint={t("{n}% of the songs", { n: shareOf(source, sources) })}
              >
                {(control) => (
                  <NumberInput
                    control={control}
                    placeholder="1"
                    value={source.weight}
                    onChange={(weight) => change({ weight })}
                  />
                )}
              </Field>
            )}
          </fieldset>
        );
      })}
      <div class="row">
        <button type="button" class="button" onClick={() => onChange([...sources, NEW_SOURCE])}>
          <Plus />
          {t("Mix in another source")}
        </button>
      </div>
    </>
  );
}

function Jingle({
  jingle,
  onChange,
}: {
  jingle: unknown;
  onChange(jingle: Spec | undefined): void;
}) {
  return (
    <>
      <Switch
        label={t("Play a jingle between songs")}
        checked={isSpec(jingle)}
        onChange={(on) => onChange(on ? { ...NEW_SOURCE, every: 4 } : undefined)}
      />
      {isSpec(jingle) && (
        <fieldset class="panel stack" aria-label={t("Jingle")}>
          <Field path="jingle.every" label={t("Songs between two jingles")}>
            {(control) => (
              <NumberInput
                control={control}
                value={jingle.every}
                onChange={(every) => onChange(withFields(jingle, { every }))}
              />
            )}
          </Field>
          <AudioEditor
            path="jingle.spec"
            spec={specOf(jingle)}
            onChange={(spec) => onChange({ ...jingle, spec })}
          />
        </fieldset>
      )}
    </>
  );
}

/** `given` is a stored daypart, or what a new one starts from. */
export function DaypartDialog({ given, onClose }: { given: Spec; onClose(): void }) {
  const [initial] = useState<Spec>({
    start: "00:00",
    end: "24:00",
    sources: [NEW_SOURCE],
    ...writtenPart(given),
  });
  const [daypart, setDaypart] = useState(initial);
  const change = (changes: Spec): void => setDaypart(withFields(daypart, changes));
  const stored =
    given.id === undefined
      ? undefined
      : { path: `/dayparts/${given.id}`, version: Number(given.version) };
  useLeaveWarning(!isSame(daypart, initial));

  const done = (): void => {
    noteChange("schedule_changed");
    onClose();
  };
  const save = (): Promise<void> =>
    (stored
      ? call("PATCH", stored.path, patchBetween(initial, daypart), stored)
      : call("POST", "/dayparts", daypart)
    ).then(done);
  async function remove(): Promise<void> {
    const text = t("The standard filler, or another daypart, takes its hours.");
    if (stored && (await askToDelete(t("Delete this daypart?"), text)))
      await call("DELETE", stored.path, undefined, stored).then(done);
  }

  return (
    <Dialog
      wide
      title={
        stored
          ? String(given.nick || t("Daypart {id}", { id: String(given.id) }))
          : t("New daypart")
      }
      onClose={() => mayLeave() && onClose()}
    >
      <WithKinds>
        {() => (
          <DialogForm
            submit={save}
            yes={may("editor") ? t("Save") : undefined}
            onClose={onClose}
            buttons={
              stored && (
                <TaskButton look="apart" task={remove}>
                  <Trash2 />
                  {t("Delete")}
                </TaskButton>
              )
            }
          >
            <SchemaFields
              schema={FIELDS}
              names={Object.keys(FIELDS.properties ?? {})}
              path=""
              spec={daypart}
              onChange={setDaypart}
            />
            <Sources sources={sourcesOf(daypart)} onChange={(sources) => change({ sources })} />
            <Jingle jingle={daypart.jingle} onChange={(jingle) => change({ jingle })} />
            <Switch
              label={t("Enabled")}
              checked={daypart.enabled !== false}
              onChange={(enabled) => change({ enabled })}
            />
          </DialogForm>
        )}
      </WithKinds>
    </Dialog>
  );
}
