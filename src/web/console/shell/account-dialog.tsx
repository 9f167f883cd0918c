import { LogOut } from "lucide-preact";
import { useState } from "preact/hooks";
import { call } from "../api/client.js";
import { session } from "../api/session.js";
import { roleName } from "../text/names.js";
import { t } from "../text/translate.js";
import { Dialog } from "../ui/dialog.js";
import { Segmented } from "../ui/segmented.js";
import { TaskButton } from "../ui/task-button.js";
import {
  applyTheme,
  chooseLanguage,
  currentTheme,
  language,
  remember,
  type Theme,
} from "./preferences.js";

async function logOut(): Promise<void> {
  await call("DELETE", "/session");
  location.assign(new URL("login", document.baseURI));
}

export function AccountDialog({ onClose }: { onClose(): void }) {
  const { caller, settings } = session();
  const [theme, setTheme] = useState(currentTheme);
  const chooseTheme = (chosen: Theme): void => {
    remember("theme", chosen);
    applyTheme(chosen);
    setTheme(chosen);
  };
  return (
    <Dialog title={t("Preferences")} onClose={onClose}>
      <div class="stack">
        <Segmented
          showsLabel
          label={t("Language")}
          value={language}
          onChange={chooseLanguage}
          options={[
            ["en", "English"],
            ["it", "Italiano"],
          ]}
        />
        <Segmented
          showsLabel
          label={t("Theme")}
          value={theme}
          onChange={chooseTheme}
          options={[
            ["system", t("Automatic")],
            ["light", t("Light")],
            ["dark", t("Dark")],
          ]}
        />
        <div class="dialog-actions">
          <p class="hint grow">
            {caller.via !== "loopback" && `${caller.name} · ${roleName(caller.role)} · `}Rigira{" "}
            {settings.rigira_version}
          </p>
          {caller.via === "session" && (
            <TaskButton task={logOut}>
              <LogOut />
              {t("Log out")}
            </TaskButton>
          )}
        </div>
      </div>
    </Dialog>
  );
}
