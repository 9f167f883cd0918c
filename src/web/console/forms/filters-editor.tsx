import type { Spec } from "../api/types.js";
import { kindName, kindOf } from "../text/names.js";
import { t, translated } from "../text/translate.js";
import { Switch } from "../ui/switch.js";
import { pathOf } from "./field.js";
import { fieldNames, useKinds } from "./kinds.js";
import { SchemaFields } from "./schema-fields.js";
import { isSpec } from "./spec.js";

interface Props {
  path: string;
  /** Undefined follows the station's filters, and an empty list has none. */
  value: unknown;
  onChange(value: unknown[] | undefined): void;
}

export function FiltersEditor({ path, value, onChange }: Props) {
  const { filters } = useKinds();
  const uses = Array.isArray(value)
    ? value.map((use): Spec => (isSpec(use) ? use : { kind: use }))
    : undefined;
  return (
    <div class="whole stack tight">
      <Switch
        label={t("Use the station's filters")}
        checked={!uses}
        onChange={(follows) => onChange(follows ? undefined : [])}
      />
      {uses &&
        filters.map((filter) => {
          const index = uses.findIndex((use) => kindOf(use) === filter.name);
          const use = uses[index];
          return (
            <div key={filter.name} class="panel stack tight">
              <Switch
                label={kindName(filter.name)}
                checked={use !== undefined}
                onChange={(on) =>
                  onChange(on ? [...uses, { kind: filter.name }] : uses.toSpliced(index, 1))
                }
              />
              <p class="hint">{translated(filter.description)}</p>
              {use && (
                <SchemaFields
                  schema={filter.schema}
                  names={fieldNames(filter)}
                  path={pathOf(path, index)}
                  spec={use}
                  onChange={(changed) => onChange(uses.with(index, changed))}
                />
              )}
            </div>
          );
        })}
    </div>
  );
}
