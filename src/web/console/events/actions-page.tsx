import { FileAudio } from "lucide-preact";
import type { Action, Alarm } from "../api/types.js";
import { audioName, audioSummary, eventName } from "../text/names.js";
import { sentence, t } from "../text/translate.js";
import { Badge } from "../ui/badge.js";
import { Empty } from "../ui/states.js";
import { ListFrame, type Schedule, wordsIn } from "./list-frame.js";

const MAX_NAMED = 3;

function rowsOf({
  alarms,
  actions,
}: Schedule): { action: Action; users: Alarm[]; searched: string }[] {
  const users = new Map<number, Alarm[]>(actions.map(({ id }) => [id, []]));
  for (const alarm of alarms) for (const id of new Set(alarm.actions)) users.get(id)?.push(alarm);
  return actions.map((action) => ({
    action,
    users: users.get(action.id) ?? [],
    searched: `${audioSummary(action)} ${wordsIn(action)}`,
  }));
}

export function ActionsPage() {
  const empty = (
    <Empty
      icon={FileAudio}
      title={t("No actions yet")}
      text={t(
        "An action says what to play. Each one that you make for an event is kept here, for other events to use.",
      )}
    />
  );
  return (
    <ListFrame section="actions" rowsOf={rowsOf} empty={empty}>
      {(rows) => (
        <table class="table">
          <thead>
            <tr>
              <th>{t("Action")}</th>
              <th>{t("Used by")}</th>
            </tr>
          </thead>
          <tbody>
            {rows.map(({ action, users }) => (
              <tr key={action.id}>
                <td>
                  <a class="row-link" href={`actions/${action.id}`}>
                    {audioName(action)}
                  </a>
                  {Boolean(action.nick) && <p class="hint">{audioSummary(action)}</p>}
                  {action.problem && <p class="error-text">{sentence(action.problem)}</p>}
                </td>
                <td>
                  <div class="row">
                    {users.length === 0 && <Badge>{t("Unused")}</Badge>}
                    {users.slice(0, MAX_NAMED).map(({ id, nick }) => (
                      <a key={id} href={`events/${id}`}>
                        {eventName(nick, id)}
                      </a>
                    ))}
                    {users.length > MAX_NAMED && (
                      <span class="hint">{t("and {n} more", { n: users.length - MAX_NAMED })}</span>
                    )}
                  </div>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </ListFrame>
  );
}
