import { useState } from "preact/hooks";
import { call, getAll } from "../api/client.js";
import { noteChange } from "../api/live.js";
import type { Action, Filler, Spec } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { AudioEditor } from "../forms/audio-editor.js";
import { Field } from "../forms/field.js";
import { DialogForm } from "../forms/form.js";
import { mayUse, WithKinds } from "../forms/kinds.js";
import { TimingChoice } from "../forms/timing-choice.js";
import { audioName } from "../text/names.js";
import { t } from "../text/translate.js";
import { Dialog } from "../ui/dialog.js";
import { toast } from "../ui/toasts.js";

interface Props {
  filler: Filler | undefined;
  onClose(): void;
}

export function PlayNowDialog({ onClose }: Props) {
  const [spec, setSpec] = useState<Spec>({ kind: "static" });
  const [actionId, setActionId] = useState("");
  const [timing, setTiming] = useState("next");
  const stored = useQuery((signal) => getAll<Action>("/actions", signal)).data ?? [];

  async function play(): Promise<void> {
    await call("POST", "/play", { timing, ...(actionId ? { action_id: actionId } : { spec }) });
    toast(
      timing === "hard"
        ? t("It goes on air as soon as it is ready.")
        : t("It goes on air after this song."),
    );
    onClose();
  }

  return (
    <Dialog wide title={t("Play now")} onClose={onClose}>
      <WithKinds>
        {(kinds) => (
          <DialogForm submit={play} yes={t("Put it on air")} onClose={onClose}>
            <Field path="action_id" label={t("Action")}>
              {(control) => (
                <select
                  {...control}
                  value={actionId}
                  onChange={(event) => setActionId(event.currentTarget.value)}
                >
                  <option value="">{t("Something new")}</option>
                  {stored
                    .filter((action) => mayUse(kinds, action))
                    .map((action) => (
                      <option key={action.id} value={action.id}>
                        {audioName(action)}
                      </option>
                    ))}
                </select>
              )}
            </Field>
            {!actionId && <AudioEditor path="spec" spec={spec} onChange={setSpec} />}
            <TimingChoice value={timing} onChange={setTiming} />
          </DialogForm>
        )}
      </WithKinds>
    </Dialog>
  );
}

export function OverrideDialog({ filler, onClose }: Props) {
  const [spec, setSpec] = useState<Spec>(filler?.overridden ? filler.spec : { kind: "randomdir" });

  async function override(): Promise<void> {
    await call("PUT", "/filler", { spec });
    noteChange("schedule_changed");
    onClose();
  }

  return (
    <Dialog wide title={t("Override the filler")} onClose={onClose}>
      <WithKinds>
        {() => (
          <DialogForm submit={override} yes={t("Override")} onClose={onClose}>
            <p class="muted">
              {t(
                "From the next song on, this replaces the filler and every daypart, until someone ends it. Events still air.",
              )}
            </p>
            <AudioEditor path="spec" spec={spec} onChange={setSpec} />
          </DialogForm>
        )}
      </WithKinds>
    </Dialog>
  );
}
