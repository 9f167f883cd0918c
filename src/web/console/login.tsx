import "./styles/base.css";
import { render } from "preact";
import { useState } from "preact/hooks";
import { ApiError, call } from "./api/client.js";
import icon from "./icon.svg";
import { applyTheme, chooseLanguage, language } from "./shell/preferences.js";
import { t } from "./text/translate.js";

/** Only a page of this console, whatever the link said. */
function destination(): string {
  const next = new URLSearchParams(location.search).get("next") ?? "";
  const { href } = new URL(`./${next.replace(/^\/+/, "")}`, document.baseURI);
  return href.startsWith(document.baseURI) ? href : document.baseURI;
}

function refusalOf(error: unknown): string {
  if (!(error instanceof ApiError)) return String(error);
  if (error.status === 401) return t("The name or the password is wrong.");
  return error.status === 429
    ? t("Too many attempts. Wait five minutes, then try again.")
    : error.message;
}

function Login() {
  const [refusal, setRefusal] = useState("");
  const [busy, setBusy] = useState(false);

  async function logIn(form: HTMLFormElement): Promise<void> {
    setBusy(true);
    setRefusal("");
    try {
      await call("POST", "/session", Object.fromEntries(new FormData(form)));
      location.replace(destination());
    } catch (error) {
      setRefusal(refusalOf(error));
      setBusy(false);
    }
  }

  return (
    <main class="login">
      <form
        class="card"
        onSubmit={(event) => {
          event.preventDefault();
          if (!busy) void logIn(event.currentTarget);
        }}
      >
        <img src={icon} alt="" width="44" height="44" />
        <h1>{t("Log in to Rigira")}</h1>
        <label>
          {t("Name")}
          <input name="name" autocomplete="username" autocapitalize="none" required autofocus />
        </label>
        <label>
          {t("Password")}
          <input name="password" type="password" autocomplete="current-password" required />
        </label>
        {refusal && (
          <p class="error-text" role="alert">
            {refusal}
          </p>
        )}
        <button type="submit" class="button primary" aria-busy={busy}>
          {t("Log in")}
        </button>
        <p class="hint">{t("No account, or a forgotten password? Ask an admin of the station.")}</p>
      </form>
      <button
        type="button"
        class="button quiet"
        onClick={() => chooseLanguage(language === "it" ? "en" : "it")}
      >
        {language === "it" ? <span lang="en">English</span> : <span lang="it">Italiano</span>}
      </button>
    </main>
  );
}

applyTheme();
document.title = t("Log in to Rigira");
render(<Login />, document.body);
