// The one place that says who a request comes from, and whether they may do what they ask.
import type { IncomingMessage } from "node:http";
import { parse as parseCookies } from "cookie";
import { UserError } from "../errors.js";
import type { Store } from "../station/station.js";
import { type AccessRole, anyCredentialExists, ROLES } from "./accounts.js";
import { hashSecret } from "./passwords.js";
import { isCrossSite, isLocalRequest, isLoopback } from "./request-origin.js";

export class Unauthenticated extends UserError {}
export class Forbidden extends UserError {}

export interface Caller {
  name: string;
  role: AccessRole;
  /** `loopback` while no account or token exists. */
  via: "loopback" | "session" | "token";
}

/** The least role that may do something; `anyone` needs no login. */
export type Need = AccessRole | "anyone";

export function hasRole(caller: Caller | undefined, role: AccessRole): boolean {
  return caller !== undefined && ROLES.indexOf(caller.role) >= ROLES.indexOf(role);
}

export function requireRole(caller: Caller | undefined, need: Need, what = "this"): void {
  if (need === "anyone" || hasRole(caller, need)) return;
  if (!caller) throw new Unauthenticated("log in, or send the header Authorization: Bearer TOKEN");
  throw new Forbidden(`${what} needs the role ${need}, and ${caller.name} has ${caller.role}`);
}

export class Gate {
  /** Kept for when the database is away. */
  #wasOpen = false;
  /** Stations on one host share their cookies, whatever their ports. */
  readonly cookieName: string;

  constructor(private readonly store: Store) {
    this.cookieName = `rigira_${store.spool.stationId}`;
  }

  /** Refuses to listen beyond loopback while anyone who could connect would be an admin. */
  async checkAddress(setting: string, address: string): Promise<void> {
    if (!(await this.#isOpen()) || isLoopback(address)) return;
    throw new UserError(
      `${setting} is ${address}, but there is no account or token to guard it; run \`rigira user add NAME --role admin\` first`,
    );
  }

  /** Undefined for a request with no valid session or token. Throws for one that is refused outright. */
  async identify(request: IncomingMessage): Promise<Caller | undefined> {
    if (await this.#isOpen()) {
      if (isLocalRequest(request) && !isCrossSite(request))
        return { name: "local", role: "admin", via: "loopback" };
      throw new Forbidden(
        "until an account or token exists, Rigira answers only its own pages on this machine; run `rigira user add NAME --role admin`",
      );
    }
    const { db, clock } = this.store;
    const bearer = /^Bearer\s+(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
    if (bearer !== undefined) {
      const token = await db.token.findUnique({ where: { hash: hashSecret(bearer) } });
      return token ? { name: `token ${token.name}`, role: token.role, via: "token" } : undefined;
    }

    const hash = this.sessionHash(request);
    const onlyReads = ["GET", "HEAD"].includes(request.method ?? "") && !request.headers.upgrade;
    if (isCrossSite(request)) {
      if (onlyReads) return undefined;
      throw new Forbidden("the request comes from a page of another site");
    }
    if (hash === undefined) return undefined;
    const where = { sessions: { some: { hash, expiresAt: { gt: new Date(clock.now()) } } } };
    const account = await db.account.findFirst({ where });
    return account ? { name: account.name, role: account.role, via: "session" } : undefined;
  }

  async admit(request: IncomingMessage, need: Need): Promise<Caller | undefined> {
    const caller = await this.identify(request);
    requireRole(caller, need);
    return caller;
  }

  sessionHash(request: IncomingMessage): string | undefined {
    const secret = parseCookies(request.headers.cookie ?? "")[this.cookieName];
    return secret === undefined ? undefined : hashSecret(secret);
  }

  async #isOpen(): Promise<boolean> {
    try {
      this.#wasOpen = !(await anyCredentialExists(this.store.db));
    } catch (error) {
      if (!this.#wasOpen) throw error;
    }
    return this.#wasOpen;
  }
}
