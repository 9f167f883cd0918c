// What a page shows while it has nothing else to: loading, failed, empty.
import { CircleAlert, Info, type LucideIcon, TriangleAlert } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { messageOf } from "../api/client.js";
import type { Loaded } from "../api/use-query.js";
import { t } from "../text/translate.js";

export function Loading({ text = t("Loading…") }: { text?: string }) {
  return (
    <p class="loading" role="status">
      {text}
    </p>
  );
}

export function Empty({
  icon: Icon,
  title,
  text,
  children,
}: {
  icon: LucideIcon;
  title: string;
  text?: string;
  children?: ComponentChildren;
}) {
  return (
    <div class="empty">
      <span class="empty-icon">
        <Icon />
      </span>
      <p class="empty-title">{title}</p>
      {text && <p class="muted">{text}</p>}
      {children}
    </div>
  );
}

export function Failure({ error, retry }: { error: unknown; retry(): void }) {
  return (
    <div role="alert">
      <Empty icon={CircleAlert} title={t("That did not work")} text={messageOf(error)}>
        <button type="button" class="button" onClick={retry}>
          {t("Try again")}
        </button>
      </Empty>
    </div>
  );
}

export function Await<T>({
  query,
  children,
}: {
  query: Loaded<T | undefined>;
  children(data: T): ComponentChildren;
}) {
  if (query.data !== undefined) return <>{children(query.data)}</>;
  return query.error ? <Failure error={query.error} retry={query.reload} /> : <Loading />;
}

const ICONS = { info: Info, warn: TriangleAlert, bad: CircleAlert };

interface NoticeProps {
  tone: keyof typeof ICONS;
  icon?: LucideIcon;
  title?: string;
  action?: ComponentChildren;
  children?: ComponentChildren;
}

export function Notice({ tone, icon: Icon = ICONS[tone], title, action, children }: NoticeProps) {
  return (
    <div class={`notice ${tone}`}>
      <Icon />
      <div class="notice-text">
        {title && <strong>{title}</strong>}
        {children}
      </div>
      {action}
    </div>
  );
}

export function ShowMore({ more }: { more: (() => void) | undefined }) {
  if (!more) return null;
  return (
    <div class="show-more">
      <button type="button" class="button" onClick={more}>
        {t("Show more")}
      </button>
    </div>
  );
}
