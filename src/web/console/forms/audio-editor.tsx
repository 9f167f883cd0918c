import { Plus, X } from "lucide-preact";
import { may } from "../api/session.js";
import type { Spec } from "../api/types.js";
import { kindName, kindOf } from "../text/names.js";
import { t, translated } from "../text/translate.js";
import { Field, More, pathOf } from "./field.js";
import { SelectInput, textOf } from "./inputs.js";
import { fieldNames, findKind, mayUse, useKinds, withKind } from "./kinds.js";
import { SchemaFields } from "./schema-fields.js";
import { isBlank, isSpec } from "./spec.js";
import { TryIt } from "./try-it.js";

/** What most people never need. */
const SELDOM = [
  "nick",
  "lead",
  "username",
  "password",
  "headers",
  "reverse",
  "min_len",
  "max_len",
  "start",
  "fallback",
];

interface Props {
  path: string;
  spec: Spec;
  onChange(spec: Spec): void;
}

export function AudioEditor({ path, spec, onChange }: Props) {
  const kinds = useKinds();
  const kind = findKind(kinds.actions, spec);
  const allowed = mayUse(kinds, spec);
  const offered = kinds.actions.filter(
    (other) => !other.admin_only || may("admin") || other === kind,
  );
  const names = fieldNames(kind);
  const seldom = SELDOM.filter(
    (name) => names.includes(name) && !kind?.schema.required?.includes(name),
  );
  const fields = { schema: kind?.schema, path, spec, onChange };
  const hint = kind
    ? translated(kind.description)
    : t("This station does not know that kind. Is a plugin missing?");
  return (
    <fieldset class="stack" disabled={!allowed}>
      {!allowed && <p class="hint">{t("Only an admin can change this action.")}</p>}
      <Field path={pathOf(path, "kind")} label={t("Source")} hint={hint}>
        {(control) => (
          <SelectInput
            control={control}
            value={kindOf(spec)}
            options={offered.map(({ name }) => [name, kindName(name)])}
            onChange={(name) => onChange(withKind(kinds.actions, spec, textOf(name)))}
          />
        )}
      </Field>
      <SchemaFields {...fields} names={names.filter((name) => !seldom.includes(name))} />
      <More
        label={t("More options")}
        paths={seldom.map((name) => pathOf(path, name))}
        startsOpen={seldom.some((name) => name !== "nick" && !isBlank(spec[name]))}
      >
        <SchemaFields {...fields} names={seldom} />
      </More>
      {allowed && may("editor") && <TryIt spec={spec} />}
    </fieldset>
  );
}

interface OptionalProps {
  path: string;
  label: string;
  hint?: string;
  value: unknown;
  onChange(spec: Spec | undefined): void;
}

/** An audiospec inside another, such as a fallback. */
export function OptionalAudio({ path, label, hint, value, onChange }: OptionalProps) {
  if (!isSpec(value)) {
    return (
      <div class="whole row">
        <button type="button" class="button small" onClick={() => onChange({ kind: "randomdir" })}>
          <Plus />
          {label}
        </button>
        <span class="hint">{hint}</span>
      </div>
    );
  }
  return (
    <fieldset class="whole panel stack" aria-label={label}>
      <div class="panel-header">
        <strong class="grow">{label}</strong>
        <button
          type="button"
          class="button quiet icon small"
          aria-label={t("Remove {name}", { name: label })}
          onClick={() => onChange(undefined)}
        >
          <X />
        </button>
      </div>
      <AudioEditor path={path} spec={value} onChange={onChange} />
    </fieldset>
  );
}
