// Addresses are relative to the page's <base>, and so work under any prefix.
import { signal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import { t } from "../text/translate.js";

const basePath = new URL(document.baseURI).pathname;

function readRoute(): { parts: string[]; query: URLSearchParams; href: string } {
  const { pathname, search, href } = location;
  const path = `${pathname}/`.startsWith(basePath) ? pathname.slice(basePath.length) : pathname;
  return { parts: path.split("/").filter(Boolean), query: new URLSearchParams(search), href };
}

export const route = signal(readRoute());

let unsaved = false;

export function hasUnsavedWork(): boolean {
  return unsaved;
}

/** While `isUnsaved`, leaving the page asks first. */
export function useLeaveWarning(isUnsaved: boolean): void {
  useLayoutEffect(() => {
    unsaved = isUnsaved;
    return () => {
      unsaved = false;
    };
  }, [isUnsaved]);
}

export function mayLeave(): boolean {
  return !unsaved || confirm(t("Leave without saving your changes?"));
}

export function navigate(address: string): void {
  history.pushState(null, "", new URL(address, document.baseURI));
  route.value = readRoute();
  scrollTo(0, 0);
}

/** Changes the query in place, so that a reload or a bookmark gives the same view. */
export function setQuery(changes: Record<string, string | undefined>): void {
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  history.replaceState(null, "", url);
  route.value = readRoute();
}

function followLink(event: MouseEvent): void {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  const isPlain =
    event.button === 0 && !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
  if (!link || !isPlain || event.defaultPrevented || link.target || link.hasAttribute("download"))
    return;
  if (!link.href.startsWith(document.baseURI)) return;
  event.preventDefault();
  if (mayLeave()) navigate(link.href);
}

document.addEventListener("click", followLink);
addEventListener("popstate", () => {
  if (mayLeave()) route.value = readRoute();
  else history.pushState(null, "", route.value.href);
});
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
