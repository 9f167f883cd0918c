import { z } from "zod";
import type { Database } from "../database/database.js";
import type { Account, Token } from "../database/generated/client.js";
import { Conflict, NotFound } from "../errors.js";
import { publish } from "../station/notices.js";
import { hashPassword, hashSecret, newSecret } from "./passwords.js";

export const ROLES = ["viewer", "editor", "admin"] as const;
export type AccessRole = (typeof ROLES)[number];

export const nameField = z
  .string()
  .trim()
  .toLowerCase()
  .normalize()
  .regex(
    /^[\p{L}\p{N}][\p{L}\p{N} ._@-]{0,63}$/u,
    "should be up to 64 letters, digits, spaces or . _ @ -",
  );
export const passwordField = z.string().min(8, "should have at least 8 characters").max(1000);
export const roleField = z.enum(ROLES);

export const newAccount = z.object({ name: nameField, role: roleField, password: passwordField });
export const newToken = z.object({ name: nameField, role: roleField });

export async function addAccount(
  db: Database,
  { name, role, password }: z.output<typeof newAccount>,
): Promise<Account> {
  const data = { name, role, passwordHash: await hashPassword(password) };
  const [account] = await db.account.createManyAndReturn({ data, skipDuplicates: true });
  if (!account) throw new Conflict(`there is already an account named ${name}`);
  await publish(db, { type: "access" });
  return account;
}

/** A new password ends the account's sessions. */
export async function changeAccount(
  db: Database,
  { name, role, password }: { name: string; role?: AccessRole; password?: string },
): Promise<Account> {
  const passwordHash = password === undefined ? undefined : await hashPassword(password);
  const [account] = await db.account.updateManyAndReturn({
    where: { name },
    data: { name, role, passwordHash },
  });
  if (!account) throw new NotFound(`there is no account named ${name}`);
  if (passwordHash) await db.session.deleteMany({ where: { accountId: account.id } });
  await publish(db, { type: "access" });
  return account;
}

export async function removeAccount(db: Database, name: string): Promise<void> {
  const { count } = await db.account.deleteMany({ where: { name } });
  if (count === 0) throw new NotFound(`there is no account named ${name}`);
  await publish(db, { type: "access" });
}

/** Only its hash is stored, so this is the one time that the secret is known. */
export async function addToken(
  db: Database,
  fields: z.output<typeof newToken>,
): Promise<Token & { secret: string }> {
  const secret = `rigira_${newSecret()}`;
  const data = { ...fields, hash: hashSecret(secret) };
  const [token] = await db.token.createManyAndReturn({ data, skipDuplicates: true });
  if (!token) throw new Conflict(`there is already a token named ${fields.name}`);
  await publish(db, { type: "access" });
  return { ...token, secret };
}

export async function removeToken(db: Database, name: string): Promise<void> {
  const { count } = await db.token.deleteMany({ where: { name } });
  if (count === 0) throw new NotFound(`there is no token named ${name}`);
  await publish(db, { type: "access" });
}

export async function anyCredentialExists(db: Database): Promise<boolean> {
  const [row] = await db.$queryRaw<{ found: boolean }[]>`
    SELECT EXISTS (SELECT FROM accounts) OR EXISTS (SELECT FROM tokens) AS found`;
  return row?.found ?? false;
}
