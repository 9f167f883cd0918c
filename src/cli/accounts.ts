// `rigira user` and `rigira token`.
import {
  addAccount,
  addToken,
  changeAccount,
  nameField,
  newAccount,
  newToken,
  removeAccount,
  removeToken,
} from "../shared/access/accounts.js";
import { recordChange } from "../shared/access/changes.js";
import { atField, validate } from "../shared/kinds/validate.js";
import type { CommonOptions } from "./context.js";
import { withStore } from "./open-store.js";
import { readPassword } from "./read-password.js";
import { columns, commandLineUser } from "./terminal.js";

export type Holders = "accounts" | "tokens";
type AddOptions = CommonOptions & { role: string };

export async function add(what: Holders, name: string, options: AddOptions): Promise<void> {
  const fields = validate(newToken, { name, role: options.role });
  const account =
    what === "accounts"
      ? validate(newAccount, { ...fields, password: await readPassword() })
      : undefined;
  await withStore(options, async (store) => {
    if (account) await addAccount(store.db, account);
    else console.log((await addToken(store.db, fields)).secret);
    await recordChange(store, commandLineUser(), `${what}.create`, fields);
  });
}

export async function setPassword(name: string, options: CommonOptions): Promise<void> {
  const fields = validate(newAccount.omit({ role: true }), {
    name,
    password: await readPassword(),
  });
  await withStore(options, async (store) => {
    await changeAccount(store.db, fields);
    await recordChange(store, commandLineUser(), "accounts.update", { name: fields.name });
  });
}

export function list(what: Holders, options: CommonOptions): Promise<void> {
  return withStore(options, async ({ db, zone }) => {
    const query = { orderBy: { name: "asc" } } as const;
    const rows =
      what === "accounts" ? await db.account.findMany(query) : await db.token.findMany(query);
    if (rows.length > 0)
      console.log(
        columns(rows.map(({ name, role, createdAt }) => [name, role, zone.local(createdAt)])),
      );
  });
}

export function remove(what: Holders, written: string, options: CommonOptions): Promise<void> {
  const name = atField("name", () => validate(nameField, written));
  return withStore(options, async (store) => {
    await (what === "accounts" ? removeAccount : removeToken)(store.db, name);
    await recordChange(store, commandLineUser(), `${what}.delete`, { name });
  });
}
