import { signal } from "@preact/signals";
import { t } from "../text/translate.js";
import { Dialog } from "./dialog.js";

interface Question {
  title: string;
  text: string;
  /** The words on the button that goes ahead. */
  yes: string;
  danger?: boolean;
}

const asked = signal<Question & { answer(yes: boolean): void }>();

export function ask(question: Question): Promise<boolean> {
  return new Promise((resolve) => {
    const answer = (yes: boolean): void => {
      asked.value = undefined;
      resolve(yes);
    };
    asked.value = { ...question, answer };
  });
}

export function askToDelete(title: string, text: string, yes = t("Delete")): Promise<boolean> {
  return ask({ title, text, yes, danger: true });
}

export function Confirmation() {
  if (!asked.value) return null;
  const { title, text, yes, danger, answer } = asked.value;
  return (
    <Dialog title={title} onClose={() => answer(false)}>
      <p class="muted">{text}</p>
      <div class="dialog-actions">
        <button type="button" class="button" onClick={() => answer(false)}>
          {t("Cancel")}
        </button>
        <button
          type="button"
          class={danger ? "button danger" : "button primary"}
          onClick={() => answer(true)}
        >
          {yes}
        </button>
      </div>
    </Dialog>
  );
}
