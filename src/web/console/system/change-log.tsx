import { FilePen } from "lucide-preact";
import { revisions } from "../api/live.js";
import type { Spec } from "../api/types.js";
import { usePages } from "../api/use-pages.js";
import { More } from "../forms/field.js";
import { isSpec } from "../forms/spec.js";
import { t } from "../text/translate.js";
import { dayAndTime } from "../time/format.js";
import { wallOf } from "../time/station-time.js";
import { Await, Empty, ShowMore } from "../ui/states.js";

interface Change {
  id: number;
  at: string;
  who: string;
  operation: string;
  detail: Spec;
}

const DEEDS: Record<string, string> = {
  "events.create": t("Added an event"),
  "alarms.create": t("Added an event"),
  "events.update": t("Changed an event"),
  "alarms.update": t("Changed an event"),
  "alarms.delete": t("Deleted an event"),
  "actions.create": t("Added an action"),
  "actions.update": t("Changed an action"),
  "actions.delete": t("Deleted an action"),
  "dayparts.create": t("Added a daypart"),
  "dayparts.update": t("Changed a daypart"),
  "dayparts.delete": t("Deleted a daypart"),
  "rotation.set": t("Changed the rotation"),
  "rings.skip": t("Skipped a ring"),
  "rings.move": t("Moved a ring"),
  "filler.override": t("Overrode the filler"),
  "filler.restore": t("Ended the override"),
  "events_enabled.set": t("Paused or resumed events"),
  "uploads.create": t("Uploaded audio"),
  "accounts.create": t("Added an account"),
  "accounts.update": t("Changed an account"),
  "accounts.delete": t("Removed an account"),
  "tokens.create": t("Added a token"),
  "tokens.delete": t("Removed a token"),
  play: t("Played something on request"),
  skip: t("Skipped a song"),
};

function deedOf({ operation, detail }: Change): string {
  const { nick, name, id, alarm } = detail;
  const subject = (isSpec(alarm) && alarm.nick) || nick || name || (id !== undefined && `#${id}`);
  return [DEEDS[operation] ?? operation, subject].filter(Boolean).join(": ");
}

export function ChangeLog() {
  const log = usePages<Change>("/changes", {}, revisions.schedule_changed.value);
  return (
    <div class="card">
      <Await query={log}>
        {(changes) =>
          changes.length === 0 ? (
            <Empty
              icon={FilePen}
              title={t("No changes yet")}
              text={t(
                "Each change to the schedule, the air or the accounts is listed here, with who made it.",
              )}
            />
          ) : (
            <ol class="rows">
              {changes.map((change) => (
                <li key={change.id} class="change">
                  <div class="row-main">
                    <More label={deedOf(change)} paths={[]}>
                      <pre class="panel">{JSON.stringify(change.detail, null, 2)}</pre>
                    </More>
                  </div>
                  <p class="hint">
                    <strong>{change.who}</strong> · {dayAndTime(wallOf(change.at))}
                  </p>
                </li>
              ))}
            </ol>
          )
        }
      </Await>
      <ShowMore more={log.more} />
    </div>
  );
}
