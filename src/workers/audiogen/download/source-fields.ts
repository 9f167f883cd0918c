// The fields that the network kinds share.
import { z } from "zod";
import { absolutePath } from "../../../shared/config/setting-types.js";
import { authOf, basicAuth, type Credentials } from "../../../shared/network/credentials.js";
import { filledLines } from "../../../shared/text/decode.js";
import { pathOfFileUrl } from "./resolve-link.js";

const MAX_URL_LENGTH = 8192;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const OWN_HEADERS = /^(range|if-.*|accept-encoding|content-length|transfer-encoding|connection)$/i;
const MEANT_AS_URL = /^(?!file:)\w+:\/|^([\w-]+\.)+[a-z]{2,}(:\d+)?\//i;
const WEB_URL = "should be a URL that starts with http:// or https://";

function webUrl(written: string): URL | undefined {
  return /^https?:\/\//i.test(written) && URL.canParse(written) ? new URL(written) : undefined;
}

export const urlField = z
  .string()
  .trim()
  .max(MAX_URL_LENGTH)
  .refine((written) => webUrl(written) !== undefined, WEB_URL)
  .meta({ format: "url" });

/** A URL, or the path of a local file. */
export function placeOf(written: string): URL | string {
  if (/^file:\/\//i.test(written)) return pathOfFileUrl(written);
  return webUrl(written.replace(/^(feed|itpc|pcast):\/\//i, "http://")) ?? absolutePath(written);
}

export const urlOrPathField = z
  .string()
  .trim()
  .min(1, "should not be empty")
  .max(MAX_URL_LENGTH)
  .refine(
    (written) => !MEANT_AS_URL.test(written) || placeOf(written) instanceof URL,
    `${WEB_URL}, or the path of a file`,
  )
  .meta({ format: "url" });

/** Forms and people write headers as lines of `Name: value`. */
function headerObject(written: unknown): unknown {
  const lines = typeof written === "string" ? filledLines(written) : written;
  if (!Array.isArray(lines)) return written;
  const pairs = lines.map((line) => /^([^:]+):(.*)$/.exec(String(line))?.slice(1));
  return pairs.every((pair) => pair !== undefined) ? Object.fromEntries(pairs) : written;
}

const headerValue = z
  .string()
  .trim()
  .regex(/^[\t\x20-\x7e\xa0-\xff]*$/, "should be one line of Latin-1 text");

const headersField = z.preprocess(
  headerObject,
  z
    .record(z.string(), headerValue, 'should be an object, or lines such as "X-Api-Key: 123"')
    .superRefine((headers, context) => {
      for (const name of Object.keys(headers)) {
        if (!HEADER_NAME.test(name)) context.addIssue("has a name that no header can have");
        if (OWN_HEADERS.test(name)) context.addIssue(`cannot set ${name}: Rigira does that`);
      }
    }),
);

export const loginFields = {
  username: z.string().optional().describe("The user, if the server asks for a login"),
  password: z.string().optional().meta({ format: "password", description: "That user's password" }),
};

export const accessFields = {
  ...loginFields,
  headers: headersField
    .optional()
    .meta({ format: "headers", description: "More request headers, such as an API key" }),
};

export type Access = z.output<z.ZodObject<typeof accessFields>>;

/** The spec's login and headers, tied to the server that the spec itself names. */
export function credentialsOf(url: URL, access: Access): Credentials {
  const named = Object.entries(access.headers ?? {}).map(([name, value]) => [
    name.toLowerCase(),
    value,
  ]);
  const login = basicAuth(access.username ?? "", access.password ?? "");
  return { url, headers: { ...Object.fromEntries(named), ...authOf(url), ...login } };
}

/** MPD fetches a stream by itself, and can take a login only in the URL. */
export function withLogin(url: URL, { username, password }: Access): URL {
  return Object.assign(new URL(url), {
    username: username === undefined ? url.username : encodeURIComponent(username),
    password: password === undefined ? url.password : encodeURIComponent(password),
  });
}
