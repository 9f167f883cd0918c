import { useState } from "preact/hooks";
import { call } from "../api/client.js";
import { session } from "../api/session.js";
import type { AccessRole, Spec } from "../api/types.js";
import { Field } from "../forms/field.js";
import { DialogForm } from "../forms/form.js";
import { PasswordInput, SelectInput, TextInput } from "../forms/inputs.js";
import { withFields } from "../forms/spec.js";
import { roleName } from "../text/names.js";
import { t } from "../text/translate.js";
import { Dialog } from "../ui/dialog.js";

export interface Credential {
  name: string;
  role: AccessRole;
  created_at: string;
}

const ROLES: Record<string, string> = {
  viewer: t("Can look at everything, and change nothing."),
  editor: t("Can change the schedule and what is on air."),
  admin: t("Also has accounts, scripts and Bull Board."),
};

interface FieldsProps {
  value: Spec;
  onChange(value: Spec): void;
}

function NameField({ value, onChange }: FieldsProps) {
  return (
    <Field path="name" label={t("Name")}>
      {(control) => (
        <TextInput
          control={control}
          value={value.name}
          onChange={(name) => onChange(withFields(value, { name }))}
        />
      )}
    </Field>
  );
}

function RoleField({ value, onChange }: FieldsProps) {
  const offered = session().caller.via === "loopback" ? ["admin"] : Object.keys(ROLES);
  return (
    <Field path="role" label={t("Role")} hint={ROLES[String(value.role)]}>
      {(control) => (
        <SelectInput
          control={control}
          value={value.role}
          options={offered.map((role) => [role, roleName(role)])}
          onChange={(role) => onChange({ ...value, role })}
        />
      )}
    </Field>
  );
}

export function AccountForm({
  stored,
  onClose,
}: {
  stored: Credential | undefined;
  onClose(): void;
}) {
  const isFirst = session().caller.via === "loopback";
  const [account, setAccount] = useState<Spec>({
    role: stored?.role ?? (isFirst ? "admin" : "editor"),
  });
  const save = (): Promise<void> =>
    (stored
      ? call("PATCH", `/accounts/${encodeURIComponent(stored.name)}`, account)
      : call("POST", "/accounts", account)
    ).then(onClose);
  return (
    <Dialog title={stored?.name ?? t("New account")} onClose={onClose}>
      <DialogForm submit={save} yes={t("Save")} onClose={onClose}>
        {!stored && <NameField value={account} onChange={setAccount} />}
        <Field
          path="password"
          label={t("Password")}
          hint={stored ? t("Leave it empty to keep the present one.") : t("At least 8 characters.")}
        >
          {(control) => (
            <PasswordInput
              control={control}
              value={account.password}
              onChange={(password) => setAccount(withFields(account, { password }))}
            />
          )}
        </Field>
        <RoleField value={account} onChange={setAccount} />
      </DialogForm>
    </Dialog>
  );
}

export function TokenForm({ onClose }: { onClose(): void }) {
  const [token, setToken] = useState<Spec>({ role: "viewer" });
  const [secret, setSecret] = useState<string>();
  const save = async (): Promise<void> =>
    setSecret((await call<{ token: string }>("POST", "/tokens", token)).token);
  return (
    <Dialog title={t("New token")} onClose={onClose}>
      {secret ? (
        <div class="stack">
          <Field path="token" label={t("Token")} hint={t("Copy it now: it is not shown again.")}>
            {(control) => (
              <input
                {...control}
                class="code"
                readOnly
                value={secret}
                ref={(input) => input?.focus()}
                onFocus={(event) => event.currentTarget.select()}
              />
            )}
          </Field>
          <div class="dialog-actions">
            <button type="button" class="button primary" onClick={onClose}>
              {t("Done")}
            </button>
          </div>
        </div>
      ) : (
        <DialogForm submit={save} yes={t("Make the token")} onClose={onClose}>
          <NameField value={token} onChange={setToken} />
          <RoleField value={token} onChange={setToken} />
        </DialogForm>
      )}
    </Dialog>
  );
}
