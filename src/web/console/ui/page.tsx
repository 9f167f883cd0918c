import { ChevronLeft } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useEffect, useId } from "preact/hooks";

interface HeaderProps {
  title: string;
  text?: string;
  back?: { href: string; name: string };
  children?: ComponentChildren;
}

export function PageHeader({ title, text, back, children }: HeaderProps) {
  useEffect(() => {
    document.title = `${title} · Rigira`;
  }, [title]);
  return (
    <div class="page-header">
      <div class="page-title">
        {back && (
          <a class="back" href={back.href}>
            <ChevronLeft />
            {back.name}
          </a>
        )}
        <h1>{title}</h1>
        {text && <p class="muted">{text}</p>}
      </div>
      {children && <div class="row">{children}</div>}
    </div>
  );
}

interface CardProps {
  title: string;
  text?: string;
  action?: ComponentChildren;
  /** Whether its content reaches the edges, as a list does. */
  flush?: boolean;
  children: ComponentChildren;
}

export function Card({ title, text, action, flush, children }: CardProps) {
  const id = useId();
  return (
    <section class="card" aria-labelledby={id}>
      <div class="card-header">
        <div class="grow">
          <h2 id={id}>{title}</h2>
          {text && <p class="hint">{text}</p>}
        </div>
        {action}
      </div>
      <div class={flush ? undefined : "card-body stack"}>{children}</div>
    </section>
  );
}

export function Tabs({
  label,
  current,
  tabs,
}: {
  label: string;
  current: string;
  tabs: [href: string, name: string][];
}) {
  return (
    <nav class="tabs" aria-label={label}>
      {tabs.map(([href, name]) => (
        <a key={href} href={href} aria-current={href === current ? "page" : undefined}>
          {name}
        </a>
      ))}
    </nav>
  );
}
