import { Download } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl } from "../api/client.js";
import { Field } from "../forms/field.js";
import { t } from "../text/translate.js";
import { DAY_MS, dayOrToday, dayText } from "../time/station-time.js";
import { Dialog } from "../ui/dialog.js";

export function DownloadDialog({ dayMs, onClose }: { dayMs: number; onClose(): void }) {
  const [days, setDays] = useState({
    first: `${dayText(dayMs).slice(0, 8)}01`,
    last: dayText(dayMs),
  });
  const [firstMs = 0, lastMs = 0] = [days.first, days.last].map(dayOrToday).sort((a, b) => a - b);
  const href = apiUrl("/history.csv", { from: dayText(firstMs), to: dayText(lastMs + DAY_MS) });
  return (
    <Dialog title={t("Download CSV")} onClose={onClose}>
      <div class="stack">
        <p class="muted">
          {t("Every song that was played, for a spreadsheet or a royalty report.")}
        </p>
        <div class="fields">
          {(["first", "last"] as const).map((end) => (
            <Field key={end} path={end} label={end === "first" ? t("First day") : t("Last day")}>
              {(control) => (
                <input
                  type="date"
                  {...control}
                  value={days[end]}
                  onInput={(event) => setDays({ ...days, [end]: event.currentTarget.value })}
                />
              )}
            </Field>
          ))}
        </div>
        <div class="dialog-actions">
          <a class="button primary" href={href} download="history.csv">
            <Download />
            {t("Download the file")}
          </a>
        </div>
      </div>
    </Dialog>
  );
}
