import type { Api } from "../support/index.js";
import { PASSWORD } from "./browser.js";

/** Gives an open station the accounts `admin`, `editor` and `viewer`, and a token of each role. */
export async function addRoles(open: Api) {
  const bearer = (token: string) => ({ authorization: `Bearer ${token}` });
  const first = await open("POST", "/api/v1/tokens", { name: "admin", role: "admin" });
  const headers = { admin: bearer(first.body.token), editor: bearer(""), viewer: bearer("") };
  const as =
    (role: keyof typeof headers): Api =>
    (method, path, body, more) =>
      open(method, `/api/v1${path}`, body, { ...headers[role], ...more });
  const admin = as("admin");
  for (const role of ["editor", "viewer"] as const) {
    headers[role] = bearer((await admin("POST", "/tokens", { name: role, role })).body.token);
  }
  await Promise.all(
    Object.keys(headers).map((role) =>
      admin("POST", "/accounts", { name: role, role, password: PASSWORD }),
    ),
  );
  return { admin, editor: as("editor"), viewer: as("viewer"), headers };
}

export type Roles = Awaited<ReturnType<typeof addRoles>>;
