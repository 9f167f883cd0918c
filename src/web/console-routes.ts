import { extname } from "node:path";
import { type Request, type RequestHandler, type Response, Router } from "express";
import { requireRole } from "../shared/access/gate.js";
import type { Settings } from "../shared/config/settings.js";
import type { Services } from "./api/operation.js";
import { CONSOLE_DIR, type ConsoleFiles, readConsoleFiles } from "./console-files.js";
import { streamAddress } from "./stream-address.js";

const PAGES = [
  "/on-air",
  "/calendar",
  "/events{/:id}",
  "/actions{/:id}",
  "/filler",
  "/history",
  "/preview",
  "/system",
];

/** larigira's pages and their counterparts. A kind goes into the query. */
const OLD_PAGES: Record<string, string> = {
  "/db": "/events",
  "/db/list": "/events",
  "/db/calendar": "/calendar",
  "/db/add/time{/:kind}": "/events/new",
  "/db/add/audio{/:kind}": "/actions/new",
  "/db/edit/time/:id": "/events/:id",
  "/db/edit/event/:id": "/events/:id",
  "/db/edit/audio/:id": "/actions/:id",
  "/view/status/running": "/on-air",
};

const COMPRESSED = { br: ".br", gzip: ".gz" };

function policyOf(settings: Settings): string {
  const stream = streamAddress(settings);
  return [
    "default-src 'none'",
    ...["script", "style", "font", "connect"].map((kind) => `${kind}-src 'self'`),
    "img-src 'self' data:",
    `media-src 'self'${stream && !stream.relayed ? ` ${stream.url.origin}` : ""}`,
    "base-uri 'self'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join("; ");
}

/** A path of this station under the prefix, whether or not it has that already. */
function prefixed({ ROUTE_PREFIX }: Settings, path: string): string {
  return `${path}/`.startsWith(`${ROUTE_PREFIX}/`) ? path : ROUTE_PREFIX + path;
}

function homeOf(settings: Settings): string | undefined {
  const { HOME_URL = "/", ROUTE_PREFIX } = settings;
  if (URL.canParse(HOME_URL)) return HOME_URL;
  const path = prefixed(settings, HOME_URL.replace(/^\/*/, "/"));
  return path.replace(/\/$/, "") === ROUTE_PREFIX ? undefined : path;
}

/** The console's pages and files. */
export function consoleRouter({ gate, station: { settings } }: Services): Router {
  const { ROUTE_PREFIX, BABEL_DEFAULT_LOCALE } = settings;
  const language = /^it($|[_-])/i.test(BABEL_DEFAULT_LOCALE) ? "it" : "en";
  let files: ConsoleFiles | undefined;
  const built = async (): Promise<ConsoleFiles> => (files ??= await readConsoleFiles());

  const sendPage = (response: Response, page: string): void => {
    response.set({ "content-security-policy": policyOf(settings), "cache-control": "no-store" });
    response.send(
      page
        .replace('lang="en"', `lang="${language}"`)
        .replace('<base href="/"', `<base href="${ROUTE_PREFIX}/"`),
    );
  };
  const sendApp = async (_: Request, response: Response): Promise<void> =>
    sendPage(response, (await built()).appPage);

  /** A browser is sent to the login page, and any other client is refused. */
  const loggedIn: RequestHandler = async (request, response, next) => {
    const caller = await gate.identify(request);
    if (!caller && request.accepts(["json", "html"]) === "html")
      return response.redirect(`${ROUTE_PREFIX}/login?next=${encodeURIComponent(request.url)}`);
    requireRole(caller, "viewer");
    next();
  };

  const router = Router().get(PAGES, loggedIn, sendApp);
  router.get("/", loggedIn, async (request, response) => {
    const home = homeOf(settings);
    if (home) response.redirect(home);
    else await sendApp(request, response);
  });
  router.get("/login", async (request, response) => {
    const caller = await gate.identify(request);
    if (caller) response.redirect(`${ROUTE_PREFIX}/`);
    else sendPage(response, (await built()).loginPage);
  });
  for (const [old, page] of Object.entries(OLD_PAGES)) {
    router.get(old, loggedIn, ({ params: { id, kind } }, response) => {
      const query = kind ? `?kind=${encodeURIComponent(String(kind))}` : "";
      response.redirect(ROUTE_PREFIX + page.replace(":id", encodeURIComponent(String(id))) + query);
    });
  }
  return router.get("/assets/:name", async (request, response, next) => {
    const path = `assets/${request.params.name}`;
    const { assets, loginAssets } = await built();
    await gate.admit(request, loginAssets.has(path) ? "anyone" : "viewer");
    if (!assets.has(path)) return next();
    const [encoding, ending = ""] =
      Object.entries(COMPRESSED).find(
        ([name, end]) => assets.has(path + end) && request.acceptsEncodings(name),
      ) ?? [];
    if (encoding) response.set("content-encoding", encoding);
    // A file's name changes with its content.
    response.set("cache-control", "private, max-age=31536000, immutable");
    response.vary("accept-encoding").type(extname(path));
    response.sendFile(path + ending, { root: CONSOLE_DIR });
  });
}
