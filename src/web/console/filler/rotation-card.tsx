import { useState } from "preact/hooks";
import { call, get } from "../api/client.js";
import { revisions } from "../api/live.js";
import { may } from "../api/session.js";
import type { Spec } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { Field } from "../forms/field.js";
import { Form } from "../forms/form.js";
import { DurationInput } from "../forms/inputs.js";
import { withFields } from "../forms/spec.js";
import { t } from "../text/translate.js";
import { Card } from "../ui/page.js";
import { Await } from "../ui/states.js";
import { toast } from "../ui/toasts.js";

const RULES = {
  track_window: t("The same track"),
  artist_separation: t("The same artist"),
  title_separation: t("The same title"),
};

export function RotationCard() {
  const rules = useQuery((signal) => get<Spec>("/rotation", {}, signal), {
    revision: revisions.schedule_changed.value,
  });
  const [edited, setEdited] = useState<Spec>();

  async function save(): Promise<void> {
    await call("PUT", "/rotation", edited ?? rules.data);
    await rules.reload();
    setEdited(undefined);
    toast(t("Saved the rotation rules"));
  }

  return (
    <Card
      title={t("Rotation")}
      text={t(
        "The least time before each comes again. 0 turns a rule off, and an empty field follows the station's setting.",
      )}
    >
      <Await query={rules}>
        {(stored) => (
          <Form submit={save} yes={may("editor") ? t("Save") : undefined}>
            {Object.entries(RULES).map(([name, label]) => (
              <Field key={name} path={name} label={label}>
                {(control) => (
                  <DurationInput
                    control={control}
                    value={(edited ?? stored)[name]}
                    onChange={(value) => setEdited(withFields(edited ?? stored, { [name]: value }))}
                  />
                )}
              </Field>
            ))}
          </Form>
        )}
      </Await>
    </Card>
  );
}
