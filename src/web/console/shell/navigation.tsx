import {
  CalendarDays,
  CircleUser,
  History,
  ListMusic,
  Radio,
  Server,
  Shuffle,
  Telescope,
} from "lucide-preact";
import { useState } from "preact/hooks";
import { session } from "../api/session.js";
import icon from "../icon.svg";
import { t } from "../text/translate.js";
import { AccountDialog } from "./account-dialog.js";
import { Monitor } from "./monitor.js";
import { route } from "./router.js";

const SECTIONS = [
  { path: "on-air", name: t("On air"), Icon: Radio },
  { path: "calendar", name: t("Calendar"), Icon: CalendarDays },
  { path: "events", name: t("Events"), Icon: ListMusic },
  { path: "filler", name: t("Filler"), Icon: Shuffle },
  { path: "history", name: t("History"), Icon: History },
  { path: "preview", name: t("Preview"), Icon: Telescope },
  { path: "system", name: t("System"), Icon: Server },
];

export function Navigation() {
  const [showsAccount, setShowsAccount] = useState(false);
  const [section = "on-air"] = route.value.parts;
  const current = section === "actions" ? "events" : section;
  const { caller } = session();
  return (
    <header class="sidebar">
      <button
        type="button"
        class="button skip"
        onClick={() => document.getElementById("main")?.focus()}
      >
        {t("Skip to the content")}
      </button>
      <a class="brand" href="on-air">
        <img src={icon} alt="" width="28" height="28" />
        <span>Rigira</span>
      </a>
      <nav aria-label={t("Pages")}>
        {SECTIONS.map(({ path, name, Icon }) => (
          <a key={path} href={path} aria-current={path === current ? "page" : undefined}>
            <Icon />
            <span>{name}</span>
          </a>
        ))}
      </nav>
      <Monitor />
      <button
        type="button"
        class="account"
        aria-haspopup="dialog"
        onClick={() => setShowsAccount(true)}
      >
        <CircleUser />
        <span>{caller.via === "loopback" ? t("Preferences") : caller.name}</span>
      </button>
      {showsAccount && <AccountDialog onClose={() => setShowsAccount(false)} />}
    </header>
  );
}
