import { ExternalLink } from "lucide-preact";
import { may } from "../api/session.js";
import { route } from "../shell/router.js";
import { t } from "../text/translate.js";
import { PageHeader, Tabs } from "../ui/page.js";
import { Access } from "./access.js";
import { ChangeLog } from "./change-log.js";
import { Health } from "./health.js";

const TABS = [
  { name: "health", title: t("Health"), Content: Health },
  { name: "access", title: t("Accounts and tokens"), Content: Access },
  { name: "changes", title: t("Changes"), Content: ChangeLog },
];

export function SystemPage() {
  const asked = may("admin")
    ? TABS.find(({ name }) => name === route.value.query.get("tab"))
    : undefined;
  const Content = asked?.Content ?? Health;
  return (
    <>
      <PageHeader title={t("System")}>
        {may("admin") && (
          <a class="button" href="queues" target="_blank" rel="noopener">
            Bull Board
            <ExternalLink />
          </a>
        )}
      </PageHeader>
      {may("admin") && (
        <Tabs
          label={t("System")}
          current={`system?tab=${asked?.name ?? "health"}`}
          tabs={TABS.map(({ name, title }) => [`system?tab=${name}`, title])}
        />
      )}
      <Content />
    </>
  );
}
