import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { ApiError, messageOf } from "../api/client.js";
import { t } from "../text/translate.js";
import { Notice } from "../ui/states.js";
import { Problems } from "./field.js";

interface Props {
  submit(): Promise<unknown>;
  /** The words on the button that submits. Without them the form is only for reading. */
  yes: string | undefined;
  /** What stands before that button. */
  buttons?: ComponentChildren;
  /** Whether the buttons stay in view on a long page. */
  sticky?: boolean;
  children: ComponentChildren;
}

function Refusal({ error, isAtField }: { error: unknown; isAtField: boolean }) {
  if (error instanceof ApiError && error.status === 412) {
    return (
      <Notice tone="warn" title={t("Someone else changed this meanwhile")}>
        {t("Nothing was saved. Note your changes, then load the page again.")}
      </Notice>
    );
  }
  return <Notice tone="bad">{isAtField ? t("Check the marked fields.") : messageOf(error)}</Notice>;
}

/** Shows each of the server's problems at its field, and leaves what was typed as it is. */
export function Form({ submit, yes, buttons, sticky, children }: Props) {
  const element = useRef<HTMLFormElement>(null);
  const [error, setError] = useState<unknown>();
  const [isAtField, setIsAtField] = useState(false);
  const [busy, setBusy] = useState(false);

  useEffect(() => {
    const first = error
      ? element.current?.querySelector<HTMLElement>('[aria-invalid="true"]')
      : null;
    first?.focus();
    setIsAtField(Boolean(first));
  }, [error]);

  async function onSubmit(event: Event): Promise<void> {
    event.preventDefault();
    if (busy || !yes) return;
    setBusy(true);
    setError(undefined);
    await submit().catch(setError);
    setBusy(false);
  }

  return (
    <form ref={element} class="stack" noValidate onSubmit={onSubmit}>
      <Problems.Provider value={error instanceof ApiError ? error.problems : []}>
        <fieldset class="stack" disabled={!yes}>
          {children}
        </fieldset>
      </Problems.Provider>
      {yes && (
        <div class={sticky ? "save-bar" : "form-foot stack tight"}>
          {error !== undefined && (
            <div role="alert">
              <Refusal error={error} isAtField={isAtField} />
            </div>
          )}
          <div class="dialog-actions">
            {buttons}
            <button type="submit" class="button primary" aria-busy={busy}>
              {yes}
            </button>
          </div>
        </div>
      )}
    </form>
  );
}

export function DialogForm({ onClose, buttons, ...form }: Props & { onClose(): void }) {
  const cancel = (
    <button type="button" class="button" onClick={onClose}>
      {t("Cancel")}
    </button>
  );
  return (
    <Form
      {...form}
      buttons={
        <>
          {buttons}
          {cancel}
        </>
      }
    />
  );
}
