import { call } from "../api/client.js";
import { noteChange } from "../api/live.js";
import { may } from "../api/session.js";
import type { Filler } from "../api/types.js";
import { audioName } from "../text/names.js";
import { t } from "../text/translate.js";
import { Notice } from "../ui/states.js";
import { TaskButton } from "../ui/task-button.js";

async function restore(): Promise<void> {
  await call("DELETE", "/filler");
  noteChange("schedule_changed");
}

export function OverrideNotice({ filler }: { filler: Filler | undefined }) {
  if (!filler?.overridden) return null;
  return (
    <Notice
      tone="info"
      title={t("The filler is overridden")}
      action={
        may("editor") && (
          <TaskButton look="small" task={restore}>
            {t("End the override")}
          </TaskButton>
        )
      }
    >
      {audioName(filler.spec)}
    </Notice>
  );
}
