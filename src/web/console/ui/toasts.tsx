import { signal } from "@preact/signals";
import { CircleAlert, CircleCheck, X } from "lucide-preact";
import { messageOf } from "../api/client.js";
import { t } from "../text/translate.js";

const SHOWN_MS = { good: 6000, bad: 15_000 };
const MAX_SHOWN = 3;

interface Toast {
  id: number;
  text: string;
  tone: keyof typeof SHOWN_MS;
  undo?(): Promise<unknown>;
}

const toasts = signal<Toast[]>([]);
let lastId = 0;

function dismiss(id: number): void {
  toasts.value = toasts.value.filter((shown) => shown.id !== id);
}

export function toast(
  text: string,
  { tone = "good", undo }: Partial<Pick<Toast, "tone" | "undo">> = {},
): void {
  const id = ++lastId;
  toasts.value = [...toasts.value, { id, text, tone, undo }].slice(-MAX_SHOWN);
  setTimeout(() => dismiss(id), SHOWN_MS[undo ? "bad" : tone]);
}

export function toastError(error: unknown): void {
  toast(messageOf(error), { tone: "bad" });
}

export function Toasts() {
  return (
    <div class="toasts" role="status">
      {toasts.value.map(({ id, text, tone, undo }) => (
        <div key={id} class={`toast ${tone}`}>
          {tone === "good" ? <CircleCheck /> : <CircleAlert />}
          <span class="grow">{text}</span>
          {undo && (
            <button
              type="button"
              class="button small"
              onClick={() => {
                dismiss(id);
                undo().catch(toastError);
              }}
            >
              {t("Undo")}
            </button>
          )}
          <button
            type="button"
            class="button quiet icon small"
            aria-label={t("Close")}
            onClick={() => dismiss(id)}
          >
            <X />
          </button>
        </div>
      ))}
    </div>
  );
}
