import { Plus, X } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { t } from "../text/translate.js";
import { type InputProps, useDraft } from "./inputs.js";
import { isBlank } from "./spec.js";

interface Props extends InputProps {
  label: string;
  /** Whether the entries are short enough to stand side by side. */
  inline?: boolean;
  entry(props: InputProps): ComponentChildren;
  /** Further ways to add an entry. */
  children?: ComponentChildren;
}

export function ListInput({ label, inline, entry, children, control, ...props }: Props) {
  const [rows, setRows] = useDraft<unknown[]>(
    props,
    (value) => (isBlank(value) ? [""] : [value].flat()),
    (typed) => typed.filter((row) => !isBlank(row)),
  );
  const added = useRef<string>(undefined);
  useEffect(() => {
    if (added.current) document.getElementById(added.current)?.focus();
    added.current = undefined;
  });
  const add = (): void => {
    added.current = `${control.id}-${rows.length}`;
    setRows([...rows, ""]);
  };
  return (
    <div class={inline ? "row times" : "stack tight"}>
      {rows.map((row, index) => {
        const name = `${label} ${index + 1}`;
        return (
          <div class="entry" key={index}>
            {entry({
              control: { ...control, id: `${control.id}-${index}`, "aria-label": name },
              value: row,
              onChange: (value) => setRows(rows.with(index, value)),
            })}
            {rows.length > 1 && (
              <button
                type="button"
                class="button quiet icon"
                aria-label={t("Remove {name}", { name })}
                onClick={() => setRows(rows.toSpliced(index, 1))}
              >
                <X />
              </button>
            )}
          </div>
        );
      })}
      <div class="row">
        <button type="button" class="button small" onClick={add}>
          <Plus />
          {t("Add another")}
        </button>
        {children}
      </div>
    </div>
  );
}
