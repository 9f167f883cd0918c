import "./events.css";
import { Copy, Trash2 } from "lucide-preact";
import { useState } from "preact/hooks";
import { call } from "../api/client.js";
import { may } from "../api/session.js";
import type { Alarm, Spec } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { Field, More } from "../forms/field.js";
import { Form } from "../forms/form.js";
import { TextInput } from "../forms/inputs.js";
import { findKind, useKinds, WithKinds } from "../forms/kinds.js";
import { SchemaFields } from "../forms/schema-fields.js";
import { isSame, withFields } from "../forms/spec.js";
import { TimingChoice } from "../forms/timing-choice.js";
import { ScheduleEditor } from "../schedule/schedule-editor.js";
import { navigate, route, useLeaveWarning } from "../shell/router.js";
import { eventName } from "../text/names.js";
import { sentence, t } from "../text/translate.js";
import { askToDelete } from "../ui/confirm.js";
import { Card, PageHeader } from "../ui/page.js";
import { Await, Notice } from "../ui/states.js";
import { Switch } from "../ui/switch.js";
import { TaskButton } from "../ui/task-button.js";
import { toast } from "../ui/toasts.js";
import { type EventDraft, readDraft, saveDraft } from "./event-draft.js";
import { RecentRings } from "./recent-rings.js";
import { StepsEditor } from "./steps-editor.js";

const RULES = ["priority", "grace", "max_duration", "resume", "filters"];

/** The calendar passes its own query, to be returned to as it was. */
function wayBack(): { href: string; name: string } {
  const calendar = route.value.query.get("calendar");
  return calendar === null
    ? { href: "events", name: t("Events") }
    : { href: `calendar?${calendar}`, name: t("Calendar") };
}

async function remove(alarm: Alarm): Promise<void> {
  const title = t("Delete {name}?", { name: eventName(alarm.nick, alarm.id) });
  if (!(await askToDelete(title, t("It will not ring again. Its actions and its history stay."))))
    return;
  await call("DELETE", `/alarms/${alarm.id}`, undefined, { version: alarm.version });
  navigate(wayBack().href);
}

function Rules({ alarm, onChange }: { alarm: Spec; onChange(alarm: Spec): void }) {
  const { alarms } = useKinds();
  const fields = {
    schema: (findKind(alarms, alarm) ?? alarms[0])?.schema,
    path: "alarm",
    spec: alarm,
    onChange,
  };
  return (
    <Card title={t("How")}>
      <TimingChoice value={alarm.timing} onChange={(timing) => onChange({ ...alarm, timing })} />
      {alarm.timing === "wait" && <SchemaFields {...fields} names={["max_wait"]} />}
      <More
        label={t("More options")}
        paths={RULES.map((name) => `alarm.${name}`)}
        startsOpen={RULES.some((name) => name in alarm)}
      >
        <SchemaFields {...fields} names={RULES} />
      </More>
    </Card>
  );
}

function EventForm({ initial }: { initial: EventDraft }) {
  const [draft, setDraft] = useState(initial);
  const { alarm, steps, stored } = draft;
  const setAlarm = (changed: Spec): void => setDraft((last) => ({ ...last, alarm: changed }));
  const back = wayBack();
  useLeaveWarning(!isSame(draft, initial));

  async function save(): Promise<void> {
    const saved = await saveDraft(draft);
    toast(t("Saved {name}", { name: eventName(saved.nick, saved.id) }));
    navigate(back.href);
  }

  return (
    <>
      <PageHeader title={stored ? eventName(stored.nick, stored.id) : t("New event")} back={back}>
        {stored && may("editor") && (
          <>
            <a class="button" href={`events/new?copy=${stored.id}`}>
              <Copy />
              {t("Duplicate")}
            </a>
            <TaskButton task={() => remove(stored)}>
              <Trash2 />
              {t("Delete")}
            </TaskButton>
          </>
        )}
      </PageHeader>
      <Form
        sticky
        submit={save}
        yes={may("editor") ? t("Save") : undefined}
        buttons={
          <a class="button" href={back.href}>
            {t("Cancel")}
          </a>
        }
      >
        {stored?.problem && (
          <Notice tone="bad" title={t("Needs mending")}>
            {sentence(stored.problem)}
          </Notice>
        )}
        <div class="columns">
          <div class="stack">
            <div class="card event-name">
              <div class="grow">
                <Field path="alarm.nick" label={t("Name")}>
                  {(control) => (
                    <TextInput
                      control={control}
                      placeholder={t("such as Morning news")}
                      value={alarm.nick}
                      onChange={(nick) => setAlarm(withFields(alarm, { nick }))}
                    />
                  )}
                </Field>
              </div>
              <Switch
                label={t("Enabled")}
                checked={alarm.enabled !== false}
                onChange={(enabled) => setAlarm({ ...alarm, enabled })}
              />
            </div>
            <Card title={t("When")}>
              <ScheduleEditor spec={alarm} onChange={setAlarm} />
            </Card>
            <Card title={t("What")} text={t("The actions play one after another.")}>
              <StepsEditor
                steps={steps}
                alarmId={stored?.id}
                onChange={(changed) => setDraft((last) => ({ ...last, steps: changed }))}
              />
            </Card>
          </div>
          <div class="stack event-side">
            <Rules alarm={alarm} onChange={setAlarm} />
            {stored && <RecentRings alarmId={stored.id} />}
          </div>
        </div>
      </Form>
    </>
  );
}

export function EventPage() {
  const {
    parts: [, id = "new"],
    query,
  } = route.value;
  const draft = useQuery((signal) => readDraft(id, query, signal));
  return (
    <WithKinds>
      {() => <Await query={draft}>{(initial) => <EventForm initial={initial} />}</Await>}
    </WithKinds>
  );
}
