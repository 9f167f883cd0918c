import { useEffect, useState } from "preact/hooks";
import { get } from "../api/client.js";
import { may } from "../api/session.js";
import type { Alarm, CalendarBlock } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { Field } from "../forms/field.js";
import { DialogForm } from "../forms/form.js";
import { InstantInput } from "../forms/inputs.js";
import { describeSchedule } from "../schedule/describe-schedule.js";
import { eventName, kindOf, timingName } from "../text/names.js";
import { sentence, t } from "../text/translate.js";
import { calendarDate, clockSeconds, clockTime } from "../time/format.js";
import { wallOf } from "../time/station-time.js";
import { StateBadge } from "../ui/badge.js";
import { Dialog } from "../ui/dialog.js";
import { Notice } from "../ui/states.js";
import { TaskButton } from "../ui/task-button.js";
import { lengthOf } from "./agenda.js";
import { moveRing, skipRing } from "./change-ring.js";

interface Props {
  block: CalendarBlock;
  /** The query that brings the event's form back to this calendar. */
  wayBack: string;
  onClose(): void;
}

function Facts({ block, alarm }: { block: CalendarBlock; alarm: Alarm | null | undefined }) {
  const wallMs = wallOf(block.at);
  const facts = [
    [t("Ring"), `${calendarDate(wallMs)}, ${clockTime(wallMs)}`],
    [t("Outcome"), block.state && <StateBadge state={block.state} />],
    [t("On air"), block.aired_at && clockSeconds(wallOf(block.aired_at))],
    [t("Reason"), block.reason && sentence(block.reason)],
    [t("Length"), lengthOf(block)],
    [t("Schedule"), alarm && describeSchedule(alarm)],
    [t("Timing"), alarm && timingName(String(alarm.timing))],
  ] as const;
  return (
    <dl class="facts">
      {facts.map(
        ([name, value]) =>
          value && (
            <>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </>
          ),
      )}
    </dl>
  );
}

export function RingDialog({ block, wayBack, onClose }: Props) {
  const { alarm_id, at } = block;
  // The alarm of a past ring may be gone, and then there is nothing to offer.
  const alarm = useQuery(async (signal) =>
    alarm_id === null ? null : get<Alarm>(`/alarms/${alarm_id}`, {}, signal),
  ).data;
  const [moving, setMoving] = useState<{ to: unknown }>();
  const isMoving = moving !== undefined;
  useEffect(() => {
    if (isMoving) document.querySelector<HTMLElement>("dialog input")?.focus();
  }, [isMoving]);
  const changeable = !block.state && may("editor");
  const repeats = alarm && kindOf(alarm) !== "single";
  return (
    <Dialog title={eventName(block.nick, alarm_id)} onClose={onClose}>
      <div class="stack">
        <Facts block={block} alarm={alarm} />
        {block.overlaps && (
          <Notice tone="warn">
            {t("It overlaps another event, so one of them will wait or be cut.")}
          </Notice>
        )}
        {alarm && moving && (
          <DialogForm
            submit={() => moveRing(alarm, at, moving.to).then(onClose)}
            yes={t("Move this ring")}
            onClose={() => setMoving(undefined)}
          >
            <Field
              path="to"
              label={t("New time")}
              hint={repeats ? t("Its other rings stay as they are.") : undefined}
            >
              {(control) => (
                <InstantInput
                  control={control}
                  value={moving.to}
                  onChange={(to) => setMoving({ to })}
                />
              )}
            </Field>
          </DialogForm>
        )}
        {alarm && !moving && (
          <div class="dialog-actions">
            {changeable && repeats && (
              <TaskButton task={() => skipRing(alarm, at).then(onClose)}>
                {t("Skip this ring")}
              </TaskButton>
            )}
            {changeable && (
              <button type="button" class="button" onClick={() => setMoving({ to: at })}>
                {t("Move")}…
              </button>
            )}
            <a class="button primary" href={`events/${alarm.id}?${wayBack}`}>
              {may("editor") ? t("Edit the event") : t("See the event")}
            </a>
          </div>
        )}
      </div>
    </Dialog>
  );
}
