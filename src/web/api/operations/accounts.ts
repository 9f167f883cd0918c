import { z } from "zod";
import {
  addAccount,
  addToken,
  changeAccount,
  nameField,
  newAccount,
  newToken,
  passwordField,
  removeAccount,
  removeToken,
  roleField,
} from "../../../shared/access/accounts.js";
import type { Account, Token } from "../../../shared/database/generated/client.js";
import { Conflict } from "../../../shared/errors.js";
import type { Zone } from "../../../shared/timegen/zone.js";
import { type Call, type Operation, operation } from "../operation.js";
import { pageById, pageFields, pageOf } from "../paging.js";
import { instantOut } from "../records.js";

const byName = z.object({ name: nameField });
const credentialOut = z.object({ name: z.string(), role: roleField, created_at: instantOut });

function present(
  { name, role, createdAt }: Account | Token,
  zone: Zone,
): z.output<typeof credentialOut> {
  return { name, role, created_at: zone.iso(createdAt) };
}

/** The first account ends the open access that made it, so it must be able to carry on. */
function requireFirstIsAdmin({ caller }: Call, role: string): void {
  if (caller?.via === "loopback" && role !== "admin")
    throw new Conflict("the first account or token must be an admin");
}

async function requireAnotherAdmin({ station: { db } }: Call, name: string): Promise<void> {
  const others = await db.account.count({ where: { role: "admin", name: { not: name } } });
  if (others + (await db.token.count({ where: { role: "admin" } })) > 0) return;
  throw new Conflict(`${name} is the only admin; add another first`);
}

function listOperation(what: "accounts" | "tokens", summary: string): Operation {
  return operation({
    name: `${what}.list`,
    method: "GET",
    path: `/${what}`,
    summary,
    need: "admin",
    input: z.object(pageFields),
    output: pageOf(credentialOut),
    run: (page, { station: { db, zone } }) =>
      pageById<Account | Token, z.output<typeof credentialOut>>(
        page,
        "asc",
        (query) => (what === "accounts" ? db.account.findMany(query) : db.token.findMany(query)),
        (row) => present(row, zone),
      ),
  });
}

export const accountOperations = [
  listOperation("accounts", "Lists the accounts"),
  operation({
    name: "accounts.create",
    method: "POST",
    path: "/accounts",
    summary: "Adds an account",
    need: "admin",
    input: newAccount,
    output: credentialOut,
    status: 201,
    async run(input, call) {
      requireFirstIsAdmin(call, input.role);
      return present(await addAccount(call.station.db, input), call.station.zone);
    },
  }),
  operation({
    name: "accounts.update",
    method: "PATCH",
    path: "/accounts/:name",
    summary: "Changes an account's role or password",
    need: "admin",
    input: byName.extend({ role: roleField.optional(), password: passwordField.optional() }),
    output: credentialOut,
    async run(input, call) {
      if (input.role && input.role !== "admin") await requireAnotherAdmin(call, input.name);
      return present(await changeAccount(call.station.db, input), call.station.zone);
    },
  }),
  operation({
    name: "accounts.delete",
    method: "DELETE",
    path: "/accounts/:name",
    summary: "Removes an account, and ends its sessions",
    need: "admin",
    input: byName,
    output: z.null(),
    async run({ name }, call) {
      await requireAnotherAdmin(call, name);
      await removeAccount(call.station.db, name);
      return null;
    },
  }),
  listOperation("tokens", "Lists the API tokens"),
  operation({
    name: "tokens.create",
    method: "POST",
    path: "/tokens",
    summary: "Adds an API token. This is the only time that it is shown",
    need: "admin",
    input: newToken,
    output: credentialOut.extend({ token: z.string() }),
    status: 201,
    async run(input, call) {
      requireFirstIsAdmin(call, input.role);
      const token = await addToken(call.station.db, input);
      return { ...present(token, call.station.zone), token: token.secret };
    },
  }),
  operation({
    name: "tokens.delete",
    method: "DELETE",
    path: "/tokens/:name",
    summary: "Removes an API token",
    need: "admin",
    input: byName,
    output: z.null(),
    async run({ name }, { station }) {
      await removeToken(station.db, name);
      return null;
    },
  }),
  operation({
    name: "changes.list",
    method: "GET",
    path: "/changes",
    summary: "Who changed what, the latest first",
    need: "admin",
    input: z.object(pageFields),
    output: pageOf(
      z.object({
        id: z.int(),
        at: instantOut,
        who: z.string(),
        operation: z.string(),
        detail: z.unknown(),
      }),
    ),
    run: (page, { station: { db, zone } }) =>
      pageById(
        page,
        "desc",
        (query) => db.change.findMany(query),
        (row) => ({ ...row, at: zone.iso(row.at) }),
      ),
  }),
];
