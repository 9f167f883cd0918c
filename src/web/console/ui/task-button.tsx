import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { toastError } from "./toasts.js";

interface Props {
  task(): Promise<unknown>;
  /** Further classes, such as `primary` or `quiet icon`. */
  look?: string;
  /** For a button that shows only an icon. */
  label?: string;
  disabled?: boolean;
  children: ComponentChildren;
}

/** Runs its task once at a time, and tells of a failure. It keeps the focus while it is busy. */
export function TaskButton({ task, look = "", label, disabled, children }: Props) {
  const [busy, setBusy] = useState(false);
  const run = async (): Promise<void> => {
    if (busy) return;
    setBusy(true);
    await task().catch(toastError);
    setBusy(false);
  };
  return (
    <button
      type="button"
      class={`button ${look}`}
      aria-label={label}
      title={label}
      aria-busy={busy}
      disabled={disabled}
      onClick={run}
    >
      {children}
    </button>
  );
}
