import "./events.css";
import { Trash2 } from "lucide-preact";
import { useState } from "preact/hooks";
import { call, get } from "../api/client.js";
import { may } from "../api/session.js";
import type { Action, Spec } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { AudioEditor } from "../forms/audio-editor.js";
import { Form } from "../forms/form.js";
import { mayUse, useKinds, WithKinds } from "../forms/kinds.js";
import { isSame, patchBetween, writtenPart } from "../forms/spec.js";
import { navigate, route, useLeaveWarning } from "../shell/router.js";
import { audioName } from "../text/names.js";
import { sentence, t } from "../text/translate.js";
import { askToDelete } from "../ui/confirm.js";
import { Card, PageHeader } from "../ui/page.js";
import { Await, Notice } from "../ui/states.js";
import { TaskButton } from "../ui/task-button.js";
import { toast } from "../ui/toasts.js";

async function remove(action: Action): Promise<void> {
  const title = t("Delete {name}?", { name: audioName(action) });
  if (!(await askToDelete(title, t("Its audio files stay where they are.")))) return;
  await call("DELETE", `/actions/${action.id}`, undefined, { version: action.version });
  navigate("actions");
}

function ActionForm({ stored }: { stored: Action | null }) {
  const [initial] = useState<Spec>(
    stored ? writtenPart(stored) : { kind: route.value.query.get("kind") ?? "static" },
  );
  const [spec, setSpec] = useState(initial);
  const editable = mayUse(useKinds(), stored) && may("editor");
  useLeaveWarning(!isSame(spec, initial));

  async function save(): Promise<void> {
    if (stored)
      await call("PATCH", `/actions/${stored.id}`, patchBetween(initial, spec), {
        version: stored.version,
      });
    else await call("POST", "/actions", spec);
    toast(t("Saved {name}", { name: audioName(spec) }));
    navigate("actions");
  }

  return (
    <>
      <PageHeader
        title={stored ? audioName(stored) : t("New action")}
        back={{ href: "actions", name: t("Actions") }}
      >
        {stored && editable && (
          <TaskButton task={() => remove(stored)}>
            <Trash2 />
            {t("Delete")}
          </TaskButton>
        )}
      </PageHeader>
      <Form
        sticky
        submit={save}
        yes={editable ? t("Save") : undefined}
        buttons={
          <a class="button" href="actions">
            {t("Cancel")}
          </a>
        }
      >
        {stored?.problem && (
          <Notice tone="bad" title={t("Needs mending")}>
            {sentence(stored.problem)}
          </Notice>
        )}
        <Card
          title={t("What")}
          text={t("A change here holds for every event that uses this action.")}
        >
          <AudioEditor path="" spec={spec} onChange={setSpec} />
        </Card>
      </Form>
    </>
  );
}

export function ActionPage() {
  const [, id] = route.value.parts;
  const query = useQuery(async (signal) =>
    id === "new" ? null : get<Action>(`/actions/${id}`, {}, signal),
  );
  return (
    <WithKinds>
      {() => <Await query={query}>{(stored) => <ActionForm stored={stored} />}</Await>}
    </WithKinds>
  );
}
