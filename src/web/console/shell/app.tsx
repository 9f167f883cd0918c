import { signal } from "@preact/signals";
import { WifiOff } from "lucide-preact";
import { useEffect } from "preact/hooks";
import { refusals } from "../api/client.js";
import { connected, goLive } from "../api/live.js";
import { loadSession } from "../api/session.js";
import { useQuery } from "../api/use-query.js";
import { t } from "../text/translate.js";
import { Confirmation } from "../ui/confirm.js";
import { Await, Notice } from "../ui/states.js";
import { Toasts } from "../ui/toasts.js";
import { Navigation } from "./navigation.js";
import { CurrentPage } from "./pages.js";
import { hasUnsavedWork, route } from "./router.js";

const loggedOut = signal(false);

refusals.addEventListener("login", () => {
  const next = `/${route.value.parts.join("/")}${location.search}`;
  // Going to the login page would lose what was typed.
  if (hasUnsavedWork()) loggedOut.value = true;
  else location.assign(new URL(`login?next=${encodeURIComponent(next)}`, document.baseURI));
});
connected.subscribe((isConnected) => {
  if (isConnected) loggedOut.value = false;
});

function ConnectionNotice() {
  if (loggedOut.value) {
    return (
      <Notice tone="bad" title={t("Your session has ended")}>
        <a href="login" target="_blank" rel="noopener">
          {t("Log in in a new tab, then save here.")}
        </a>
      </Notice>
    );
  }
  if (connected.value) return null;
  return (
    <Notice tone="warn" icon={WifiOff} title={t("Not connected")}>
      {t(
        "What you see may be out of date. This page keeps trying; if it lasts, check that Rigira is running.",
      )}
    </Notice>
  );
}

function Shell() {
  useEffect(goLive, []);
  return (
    <div class="shell">
      <Navigation />
      <main id="main" tabIndex={-1}>
        <div class="connection" role="status">
          <ConnectionNotice />
        </div>
        <CurrentPage />
      </main>
      <Confirmation />
      <Toasts />
    </div>
  );
}

export function App() {
  return <Await query={useQuery(loadSession)}>{() => <Shell />}</Await>;
}
