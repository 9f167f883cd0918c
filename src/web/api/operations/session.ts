import type { CookieOptions, Request, Response } from "express";
import { RateLimiterMemory } from "rate-limiter-flexible";
import { z } from "zod";
import { nameField, roleField } from "../../../shared/access/accounts.js";
import { Unauthenticated } from "../../../shared/access/gate.js";
import { hashSecret, newSecret, verifyPassword } from "../../../shared/access/passwords.js";
import { publish } from "../../../shared/station/notices.js";
import type { Station } from "../../../shared/station/station.js";
import { DAY_MS } from "../../../shared/timegen/zone.js";
import { httpOperation, operation } from "../operation.js";
import { HttpError } from "../problems.js";

const SESSION_MS = 30 * DAY_MS;
const WINDOW_SECONDS = 300;

// One address cannot lock an account for everyone, and many cannot guess at it freely.
const limits = [
  { limiter: new RateLimiterMemory({ points: 5, duration: WINDOW_SECONDS }), key: "both" },
  { limiter: new RateLimiterMemory({ points: 20, duration: WINDOW_SECONDS }), key: "address" },
  { limiter: new RateLimiterMemory({ points: 50, duration: WINDOW_SECONDS }), key: "name" },
] as const;

/** Counts an attempt, or refuses it. Returns a function that takes a successful one off the count. */
async function countAttempt(
  name: string,
  request: Request,
  response: Response,
): Promise<() => Promise<unknown>> {
  const keys = { name, address: request.ip ?? "", both: `${request.ip} ${name}` };
  for (const { limiter, key } of limits) {
    await limiter.consume(keys[key]).catch(({ msBeforeNext }: { msBeforeNext: number }) => {
      const seconds = Math.ceil(msBeforeNext / 1000);
      response.set("retry-after", String(seconds));
      throw new HttpError(429, `too many attempts to log in; try again in ${seconds} s`);
    });
  }
  return () => Promise.all(limits.map(({ limiter, key }) => limiter.reward(keys[key])));
}

function cookieOptions({ settings }: Station, request: Request): CookieOptions {
  return {
    httpOnly: true,
    sameSite: "lax",
    secure: request.secure,
    path: settings.ROUTE_PREFIX || "/",
  };
}

export const sessionOperations = [
  operation({
    name: "session.get",
    method: "GET",
    path: "/session",
    summary: "Who is calling; null for someone who has to log in",
    need: "anyone",
    input: z.object({}),
    output: z.object({
      caller: z
        .object({
          name: z.string(),
          role: roleField,
          via: z.enum(["loopback", "session", "token"]),
        })
        .nullable(),
    }),
    run: async (_, { caller }) => ({ caller: caller ?? null }),
  }),
  httpOperation({
    name: "session.login",
    method: "POST",
    path: "/session",
    summary: "Logs in, and sets the session's cookie",
    need: "anyone",
    harmless: true,
    input: z.object({ name: z.string().max(200), password: z.string().max(1000) }),
    gives: "application/json",
    async respond({ password, ...input }, { station, gate }, request, response) {
      const { db, clock, log } = station;
      const name = nameField.safeParse(input.name).data ?? "";
      const uncount = await countAttempt(name, request, response);
      const account = await db.account.findUnique({ where: { name } });
      if (!(await verifyPassword(password, account?.passwordHash)) || !account) {
        log.warn({ address: request.ip }, "a login failed");
        throw new Unauthenticated("the name or the password is wrong");
      }
      await uncount();
      const secret = newSecret();
      const expiresAt = new Date(clock.now() + SESSION_MS);
      await db.session.create({
        data: { hash: hashSecret(secret), accountId: account.id, expiresAt },
      });
      response.cookie(gate.cookieName, secret, {
        ...cookieOptions(station, request),
        maxAge: SESSION_MS,
      });
      response.json({ caller: { name, role: account.role, via: "session" } });
    },
  }),
  httpOperation({
    name: "session.logout",
    method: "DELETE",
    path: "/session",
    summary: "Ends the session",
    need: "anyone",
    harmless: true,
    input: z.object({}),
    gives: "application/json",
    async respond(_, { station, gate }, request, response) {
      await station.db.session.deleteMany({ where: { hash: gate.sessionHash(request) ?? "" } });
      await publish(station.db, { type: "access" });
      response.clearCookie(gate.cookieName, cookieOptions(station, request)).json({ caller: null });
    },
  }),
];
