import { KeyRound, Plus, Trash2, Users } from "lucide-preact";
import { useState } from "preact/hooks";
import { call, getAll } from "../api/client.js";
import { session } from "../api/session.js";
import { useQuery } from "../api/use-query.js";
import { roleName } from "../text/names.js";
import { t } from "../text/translate.js";
import { dayName } from "../time/format.js";
import { wallOf } from "../time/station-time.js";
import { Badge } from "../ui/badge.js";
import { askToDelete } from "../ui/confirm.js";
import { Card } from "../ui/page.js";
import { Await, Empty, Notice } from "../ui/states.js";
import { TaskButton } from "../ui/task-button.js";
import { AccountForm, type Credential, TokenForm } from "./credential-dialogs.js";

const SORTS = {
  accounts: {
    title: t("Accounts"),
    add: t("New account"),
    icon: Users,
    none: t("No accounts"),
    use: t("Each person who runs the station gets one."),
  },
  tokens: {
    title: t("API tokens"),
    add: t("New token"),
    icon: KeyRound,
    none: t("No tokens"),
    use: t("A token lets a script or a web site use the API."),
  },
};

function Credentials({ sort }: { sort: keyof typeof SORTS }) {
  const { title, add, icon, none, use } = SORTS[sort];
  const list = useQuery((signal) => getAll<Credential>(`/${sort}`, signal));
  const [open, setOpen] = useState<{ stored?: Credential }>();
  // A first token would end the open access, and leave nobody who can log in.
  const locked = sort === "tokens" && session().caller.via === "loopback";

  async function remove({ name }: Credential): Promise<void> {
    if (
      !(await askToDelete(
        t("Remove {name}?", { name }),
        t("Its access ends at once."),
        t("Remove"),
      ))
    )
      return;
    await call("DELETE", `/${sort}/${encodeURIComponent(name)}`);
    await list.reload();
  }
  const close = (): void => {
    setOpen(undefined);
    void list.reload();
  };

  return (
    <Card
      flush
      title={title}
      action={
        <button type="button" class="button small" disabled={locked} onClick={() => setOpen({})}>
          <Plus />
          {add}
        </button>
      }
    >
      <Await query={list}>
        {(all) =>
          all.length === 0 ? (
            <Empty icon={icon} title={none} text={locked ? t("Add an account first.") : use} />
          ) : (
            <ul class="rows">
              {all.map((stored) => (
                <li key={stored.name}>
                  <div class="row-main">
                    {sort === "accounts" ? (
                      <button type="button" class="row-link" onClick={() => setOpen({ stored })}>
                        {stored.name}
                      </button>
                    ) : (
                      <strong>{stored.name}</strong>
                    )}
                    <p class="hint">
                      {t("Added: {day}", { day: dayName(wallOf(stored.created_at)) })}
                    </p>
                  </div>
                  <Badge tone={stored.role === "admin" ? "accent" : "plain"}>
                    {roleName(stored.role)}
                  </Badge>
                  <TaskButton
                    look="quiet icon small"
                    label={t("Remove {name}", { name: stored.name })}
                    task={() => remove(stored)}
                  >
                    <Trash2 />
                  </TaskButton>
                </li>
              ))}
            </ul>
          )
        }
      </Await>
      {open &&
        (sort === "accounts" ? (
          <AccountForm stored={open.stored} onClose={close} />
        ) : (
          <TokenForm onClose={close} />
        ))}
    </Card>
  );
}

export function Access() {
  return (
    <div class="stack">
      {session().caller.via === "loopback" && (
        <Notice tone="info" title={t("There is no login yet")}>
          {t(
            "Rigira answers only this machine, where anyone is an admin. From the first account on, everyone has to log in.",
          )}
        </Notice>
      )}
      <div class="columns even">
        <Credentials sort="accounts" />
        <Credentials sort="tokens" />
      </div>
    </div>
  );
}
